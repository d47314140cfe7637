// Package table reads the caller's feature values where they lie, without copying them.
package table

import "github.com/libtree-ml/libtree/libtree/internal/fault"

// Limits of size. Rows are numbered in 32 bits, and the column limit bounds what is kept for each feature.
const (
	MaxRows    = 1<<31 - 1
	MaxColumns = 1 << 24
)

// Float is a type in which feature values may be held.
type Float interface{ float32 | float64 }

// A Table is a matrix of feature values, in which NaN stands for a missing one. It is safe for concurrent use.
type Table interface {
	Rows() int
	Columns() int
	// ReadRow fills dst with consecutive values of one row, from firstColumn on.
	ReadRow(dst []float64, row, firstColumn int)
}

type shape struct{ rows, columns int }

// Rows is the number of rows.
func (s shape) Rows() int { return s.rows }

// Columns is the number of columns.
func (s shape) Columns() int { return s.columns }

func (s shape) check() error {
	if s.rows < 0 || s.rows > MaxRows {
		return fault.Invalid("the matrix has %d rows; it may have 0 to %d", s.rows, MaxRows)
	}
	if s.columns < 0 || s.columns > MaxColumns {
		return fault.Invalid("the matrix has %d columns; it may have 0 to %d", s.columns, MaxColumns)
	}
	return nil
}
