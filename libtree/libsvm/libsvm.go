// Package libsvm reads and writes the LIBSVM text format. Each line is one row:
//
//	label index:value index:value ...
//
// Indices start at 1 and ascend. An absent entry is zero.
//
// The reader takes the format as people save it: in UTF-8 or UTF-16, with or without a byte-order mark; compressed by gzip or
// bzip2; with any line ends; with spaces or tabs between fields. It skips blank lines, comments from # to the end of the
// line, and a qid:N after the label. It refuses what it would have to guess at: an index of 0, or indices out of order.
package libsvm

import "github.com/libtree-ml/libtree/libtree/internal/table"

// The limits on what is read.
const (
	MaxRows       = table.MaxRows
	MaxColumns    = table.MaxColumns
	MaxLineLength = 1 << 28 // in bytes
)

// A Set is labelled rows in compressed sparse form, as libtree.Sparse takes them.
type Set struct {
	Labels  []float64 // one for each row
	Values  []float64
	Indices []int32 // the column of each value, from 0
	Starts  []int64 // row r holds entries Starts[r] to Starts[r+1]
	Columns int

	files []fileLayout // where Read found the rows
}
