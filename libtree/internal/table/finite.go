package table

import "math"

// FindNonFinite returns the first value in rows first to last-1 that is NaN or infinite.
func FindNonFinite(t Table, first, last int) (row, column int, value float64, found bool) {
	if quick, ok := t.(interface{ allFinite(first, last int) bool }); ok && quick.allFinite(first, last) {
		return 0, 0, 0, false
	}
	values := make([]float64, t.Columns())
	for row := first; row < last; row++ {
		t.ReadRow(values, row, 0)
		for column, value := range values {
			if math.IsNaN(value) || math.IsInf(value, 0) {
				return row, column, value, true
			}
		}
	}
	return 0, 0, 0, false
}

// allFinite may say no for a table that it cannot check quickly.
func (d *Dense[T]) allFinite(first, last int) bool {
	switch {
	case d.ColumnStride == 1 && d.RowStride == d.columns:
		return hasFiniteSum(d.Values[d.Index(first, 0):d.Index(last, 0)])
	case d.RowStride == 1:
		for column := range d.columns {
			if !hasFiniteSum(d.Values[d.Index(first, column):d.Index(last, column)]) {
				return false
			}
		}
		return true
	default:
		return false
	}
}

func (s *Sparse[T]) allFinite(first, last int) bool {
	return hasFiniteSum(s.Values[s.Starts[first]:s.Starts[last]])
}

// hasFiniteSum is false if any value is not finite, and when huge ones overflow.
func hasFiniteSum[T Float](values []T) bool {
	var a, b, c, d T
	for ; len(values) >= 8; values = values[8:] {
		a, b = a+(values[0]+values[1]), b+(values[2]+values[3])
		c, d = c+(values[4]+values[5]), d+(values[6]+values[7])
	}
	for _, value := range values {
		a += value
	}
	return math.Abs(float64(a+b+c+d)) <= math.MaxFloat64
}
