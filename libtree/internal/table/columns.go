package table

// ReadColumns copies columns first to last-1 of the given rows, so that column first+c starts at dst[c*stride].
func ReadColumns(t Table, dst []float64, stride int, rows []uint32, first, last int) {
	if quick, ok := t.(columnReader); ok {
		quick.readColumns(dst, stride, rows, first, last)
		return
	}
	values := make([]float64, last-first)
	for i, row := range rows {
		t.ReadRow(values, int(row), first)
		for c, value := range values {
			dst[c*stride+i] = value
		}
	}
}

// ReadColumn returns a copy of one whole column.
func ReadColumn(t Table, column int) []float64 {
	values := make([]float64, t.Rows())
	for row := range values {
		t.ReadRow(values[row:row+1], row, column)
	}
	return values
}

type columnReader interface {
	readColumns(dst []float64, stride int, rows []uint32, first, last int)
}

// readColumns goes down each column of a few rows in turn, so that the cache misses of those rows overlap.
func (d *Dense[T]) readColumns(dst []float64, stride int, rows []uint32, first, last int) {
	const rowsAtOnce = 64
	for start := 0; start < len(rows); start += rowsAtOnce {
		block := rows[start:min(len(rows), start+rowsAtOnce)]
		for column := first; column < last; column++ {
			values, top, rowStride := d.Values, d.Index(0, column), d.RowStride
			out := dst[(column-first)*stride+start:][:len(block)]
			for i, row := range block {
				out[i] = float64(values[top+int(row)*rowStride])
			}
		}
	}
}
