package kernel

// GroupWidth is the most features in a Group.
const GroupWidth = 8

// A Group is some features, anywhere in a table, whose histograms are built in one pass over the rows. That reads each row's
// value once, and keeps many cache misses in flight. Feature i has its cells from i*FullPitch on, and its set of occupied bins
// from word 4*i on.
type Group struct {
	Stride, Width int
	Narrow        [GroupWidth][]uint8
	Wide          []uint16 // in place of Narrow, in a group of one
}

// AddColumns adds values[i] to the cells of rows[i], and marks their bins as occupied.
func AddColumns(histogram []Pair, occupied BinSet, group *Group, rows []uint32, values []Pair) {
	values = values[:len(rows)]
	switch {
	case group.Wide != nil:
		addColumn(histogram, occupied, group.Wide, group.Stride, rows, values)
	case useAVX2:
		addColumnsAVX2(histogram, (*[4 * GroupWidth]uint64)(occupied), group, rows, values)
	default:
		for i, bins := range group.Narrow[:group.Width] {
			addColumn(histogram[i*FullPitch:], occupied[4*i:], bins, group.Stride, rows, values)
		}
	}
}

func addColumn[B Bin](histogram []Pair, occupied BinSet, bins []B, stride int, rows []uint32, values []Pair) {
	for i, row := range rows {
		bin := int(bins[int(row)*stride])
		histogram[bin] = histogram[bin].Plus(values[i])
		occupied.Add(bin)
	}
}

// AddColumnClasses is AddColumns for cells that have one mass for each class. Here a value's Sum is its class.
func AddColumnClasses(histogram []int64, classes int, occupied BinSet, group *Group, rows []uint32, values []Pair) {
	values = values[:len(rows)]
	switch {
	case group.Wide != nil:
		addColumnClasses(histogram, classes, occupied, group.Wide, group.Stride, rows, values)
	case useAVX2:
		addColumnClassesAVX2(histogram, classes, (*[4 * GroupWidth]uint64)(occupied), group, rows, values)
	default:
		for i, bins := range group.Narrow[:group.Width] {
			addColumnClasses(histogram[i*FullPitch*classes:], classes, occupied[4*i:], bins, group.Stride, rows, values)
		}
	}
}

func addColumnClasses[B Bin](histogram []int64, classes int, occupied BinSet, bins []B, stride int, rows []uint32, values []Pair) {
	for i, row := range rows {
		bin := int(bins[int(row)*stride])
		histogram[bin*classes+int(values[i].Sum)] += values[i].Mass
		occupied.Add(bin)
	}
}
