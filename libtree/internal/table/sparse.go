package table

import (
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
)

// Sparse is a table in compressed sparse rows. An absent entry is zero, never missing.
type Sparse[T Float] struct {
	shape
	Values  []T
	Indices []int32 // the column of each value, ascending within a row
	Starts  []int64 // row r holds entries Starts[r] to Starts[r+1]
}

// NewSparse checks the structure of the three arrays.
func NewSparse[T Float](values []T, indices []int32, starts []int64, columns int) (*Sparse[T], error) {
	if len(starts) == 0 || starts[0] != 0 {
		return nil, fault.Invalid("the row starts of a sparse matrix must begin with 0")
	}
	if len(values) != len(indices) {
		return nil, fault.Invalid("the sparse matrix has %d values but %d column indices", len(values), len(indices))
	}
	s := &Sparse[T]{shape{len(starts) - 1, columns}, values, indices, starts}
	if err := s.check(); err != nil {
		return nil, err
	}
	for row := range s.rows {
		if err := s.checkRow(row); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Sparse[T]) checkRow(row int) error {
	first, last := s.Starts[row], s.Starts[row+1]
	if last < first || last > int64(len(s.Values)) {
		return fault.Invalid("row %d of the sparse matrix runs from entry %d to %d, but there are %d entries",
			row, first, last, len(s.Values))
	}
	previous := int32(-1)
	for _, column := range s.Indices[first:last] {
		if column <= previous || int(column) >= s.columns {
			return fault.Invalid("row %d of the sparse matrix has the column index %d; indices must ascend from 0 to at most %d",
				row, column, s.columns-1)
		}
		previous = column
	}
	return nil
}

// ReadRow implements Table.
func (s *Sparse[T]) ReadRow(dst []float64, row, firstColumn int) {
	clear(dst)
	first, last := s.Starts[row], s.Starts[row+1]
	values, indices := s.Values[first:last], s.Indices[first:last]
	i, _ := slices.BinarySearch(indices, int32(firstColumn))
	for ; i < len(indices) && int(indices[i])-firstColumn < len(dst); i++ {
		dst[int(indices[i])-firstColumn] = float64(values[i])
	}
}
