package hist

import "github.com/libtree-ml/libtree/libtree/internal/kernel"

// A Sample holds the rows of one node side by side.
type Sample struct {
	Rows   []uint32
	Values []kernel.Pair
	Total  kernel.Pair
	// ClassTotals, if not empty, has the mass of each class, and the Sum of a value is its class.
	ClassTotals []int64
	// ByTile says which copy of the bins to read.
	ByTile bool

	positions []uint32 // of each row of the table in Rows; stale for those not in it
}

// Locate must follow each change of Rows, if the table has sparse features.
func (s *Sample) Locate(tableRows int) {
	if s.positions == nil {
		s.positions = make([]uint32, tableRows)
	}
	for i, row := range s.Rows {
		s.positions[row] = uint32(i)
	}
}
