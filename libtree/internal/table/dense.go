package table

import "github.com/libtree-ml/libtree/libtree/internal/fault"

// Dense is a table in any memory order: cell (r, c) is Values[Origin + r*RowStride + c*ColumnStride].
type Dense[T Float] struct {
	shape
	Values                          []T
	Origin, RowStride, ColumnStride int
}

// NewDense checks that every cell lies within values. A negative stride runs backwards: values then starts at the cell with
// the lowest address, not at cell (0, 0).
func NewDense[T Float](values []T, rows, columns, rowStride, columnStride int) (*Dense[T], error) {
	d := &Dense[T]{shape: shape{rows, columns}, Values: values, RowStride: rowStride, ColumnStride: columnStride}
	if err := d.check(); err != nil {
		return nil, err
	}
	if rows == 0 || columns == 0 {
		return d, nil
	}
	down, downFits := reach(rows, rowStride, len(values))
	across, acrossFits := reach(columns, columnStride, len(values))
	if !downFits || !acrossFits || max(down, -down)+max(across, -across) >= len(values) {
		return nil, fault.Invalid("%d values are too few for a matrix of %d rows and %d columns with strides %d and %d",
			len(values), rows, columns, rowStride, columnStride)
	}
	d.Origin = -min(down, 0) - min(across, 0)
	return d, nil
}

// reach is the signed distance from the first of count cells to the last, unless it exceeds limit.
func reach(count, stride, limit int) (distance int, fits bool) {
	if count == 1 {
		return 0, true
	}
	longest := limit / (count - 1)
	return (count - 1) * stride, -longest <= stride && stride <= longest
}

// Index is the place of a cell in Values.
func (d *Dense[T]) Index(row, column int) int {
	return d.Origin + row*d.RowStride + column*d.ColumnStride
}

// ReadRow implements Table.
func (d *Dense[T]) ReadRow(dst []float64, row, firstColumn int) {
	values, at, stride := d.Values, d.Index(row, firstColumn), d.ColumnStride
	for i := range dst {
		dst[i] = float64(values[at])
		at += stride
	}
}
