package kernel

// AddColumn adds values[i] to the cell of rows[i] in one feature's histogram, and adds the bins it meets to occupied.
func AddColumn(histogram []Pair, occupied BinSet, column *Bins, rows []uint32, values []Pair) {
	values = values[:len(rows)]
	switch {
	case column.Wide != nil:
		addColumn(histogram, occupied, column.Wide, column.Stride, rows, values)
	case useAVX2:
		addColumnAVX2(histogram, (*[4]uint64)(occupied), column.Narrow, column.Stride, rows, values)
	default:
		addColumn(histogram, occupied, column.Narrow, column.Stride, rows, values)
	}
}

func addColumn[B Bin](histogram []Pair, occupied BinSet, bins []B, stride int, rows []uint32, values []Pair) {
	for i, row := range rows {
		bin := int(bins[int(row)*stride])
		histogram[bin] = histogram[bin].Plus(values[i])
		occupied.Add(bin)
	}
}

// AddColumnClasses is AddColumn for a histogram that has one mass for each bin and class. Here a value's Sum is its class.
func AddColumnClasses(histogram []int64, classes int, occupied BinSet, column *Bins, rows []uint32, values []Pair) {
	values = values[:len(rows)]
	switch {
	case column.Wide != nil:
		addColumnClasses(histogram, classes, occupied, column.Wide, column.Stride, rows, values)
	case useAVX2:
		addColumnClassesAVX2(histogram, classes, (*[4]uint64)(occupied), column.Narrow, column.Stride, rows, values)
	default:
		addColumnClasses(histogram, classes, occupied, column.Narrow, column.Stride, rows, values)
	}
}

func addColumnClasses[B Bin](histogram []int64, classes int, occupied BinSet, bins []B, stride int, rows []uint32, values []Pair) {
	for i, row := range rows {
		bin := int(bins[int(row)*stride])
		histogram[bin*classes+int(values[i].Sum)] += values[i].Mass
		occupied.Add(bin)
	}
}
