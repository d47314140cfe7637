package kernel

// TileWidth is the most features in a Tile. Their histograms then take at most 128 KiB, and stay in the second-level cache.
const TileWidth = 32

// A Tile holds the bins of several features row by row. Narrow bins must be followed by TileWidth readable bytes.
type Tile struct {
	Bins
	Width int
	// Offsets holds the cell at which each feature's histogram starts, within the tile's.
	Offsets [TileWidth]uint16
}

// Part returns features first to last-1 of the tile, with the same offsets.
func (t *Tile) Part(first, last int) Tile {
	part := Tile{Bins: t.Bins, Width: last - first}
	if first > 0 {
		part.Narrow = t.Narrow[first:] // a tile of wide bins has just one feature
	}
	copy(part.Offsets[:], t.Offsets[first:last])
	return part
}

// AddRows adds values[row], for each of rows, to the cell of every feature of the tile.
func AddRows(histogram []Pair, tile *Tile, rows []uint32, values []Pair) {
	switch {
	case tile.Wide != nil:
		addRows(histogram, tile.Wide, tile, rows, values)
	case useAVX2:
		addRowsAVX2(histogram, tile.Narrow, tile.Stride, tile.Width, &tile.Offsets, rows, values)
	default:
		addRows(histogram, tile.Narrow, tile, rows, values)
	}
}

func addRows[B Bin](histogram []Pair, bins []B, tile *Tile, rows []uint32, values []Pair) {
	offsets := tile.Offsets[:tile.Width]
	for _, row := range rows {
		value := values[row]
		for i, bin := range bins[int(row)*tile.Stride:][:len(offsets)] {
			cell := &histogram[int(offsets[i])+int(bin)]
			*cell = cell.Plus(value)
		}
	}
}

// AddRowQuads is AddRows for floating-point sums, which it adds in the order of rows. It takes values[i] for rows[i].
func AddRowQuads(histogram []Quad, tile *Tile, rows []uint32, values []Quad) {
	values = values[:len(rows)]
	switch {
	case tile.Wide != nil:
		addRowQuads(histogram, tile.Wide, tile, rows, values)
	case useAVX2:
		addRowQuadsAVX2(histogram, tile.Narrow, tile.Stride, tile.Width, &tile.Offsets, rows, values)
	default:
		addRowQuads(histogram, tile.Narrow, tile, rows, values)
	}
}

func addRowQuads[B Bin](histogram []Quad, bins []B, tile *Tile, rows []uint32, values []Quad) {
	offsets := tile.Offsets[:tile.Width]
	for position, row := range rows {
		for i, bin := range bins[int(row)*tile.Stride:][:len(offsets)] {
			histogram[int(offsets[i])+int(bin)].Add(&values[position])
		}
	}
}

// AddCells adds src to dst, cell by cell.
func AddCells(dst, src []Pair) {
	src = src[:len(dst)]
	if useAVX2 {
		addCellsAVX2(dst, src)
		return
	}
	for i := range dst {
		dst[i] = dst[i].Plus(src[i])
	}
}

// SubtractCells subtracts src from dst, cell by cell.
func SubtractCells(dst, src []Pair) {
	src = src[:len(dst)]
	if useAVX2 {
		subtractCellsAVX2(dst, src)
		return
	}
	for i := range dst {
		dst[i] = dst[i].Minus(src[i])
	}
}
