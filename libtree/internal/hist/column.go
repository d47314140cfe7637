package hist

import (
	"github.com/libtree-ml/libtree/libtree/internal/bin"
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
)

// A Column is the histogram of one feature at a time. It tracks which bins have rows, and clears only those, so that a
// node of three rows costs three cells.
type Column struct {
	// Occupied lists the bins that have rows, ascending.
	Occupied []uint16
	// Pairs has a cell for each bin, unless the sample has classes.
	Pairs []kernel.Pair
	// Masses has Classes cells for each bin if it does.
	Masses  []int64
	Classes int

	seen kernel.BinSet
}

// NewColumn returns a histogram for features of up to the given number of bins.
func NewColumn(bins int) *Column {
	return &Column{Pairs: make([]kernel.Pair, bins), Occupied: make([]uint16, 0, bins), seen: kernel.NewBinSet(bins)}
}

// A Sample holds the rows of one node side by side.
type Sample struct {
	Rows   []uint32
	Values []kernel.Pair
	Total  kernel.Pair
	// ClassTotals, if not empty, has the mass of each class, and the Sum of a value is its class.
	ClassTotals []int64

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

// Build replaces the histogram with that of one feature over a sample.
func (c *Column) Build(bins *bin.Matrix, feature int, s *Sample) {
	c.reset(len(s.ClassTotals))
	size := bins.Features[feature].Bins()
	if len(c.Masses) < size*c.Classes {
		c.Masses = make([]int64, size*c.Classes)
	}
	switch sparse := bins.SparseColumn(feature); {
	case sparse != nil:
		c.addSparse(sparse, s)
	case c.Classes > 0:
		kernel.AddColumnClasses(c.Masses, c.Classes, c.seen, bins.Column(feature, len(s.Rows)), s.Rows, s.Values)
	default:
		kernel.AddColumn(c.Pairs, c.seen, bins.Column(feature, len(s.Rows)), s.Rows, s.Values)
	}
	c.Occupied = c.seen[:kernel.BinSetWords(size)].Drain(c.Occupied)
}

// addSparse starts with every row in the bin of zero, and moves those that the column lists.
func (c *Column) addSparse(column *bin.SparseColumn, s *Sample) {
	zero, moved := column.ZeroBin, 0
	if copy(c.ClassMasses(zero), s.ClassTotals) == 0 {
		c.Pairs[zero] = s.Total
	}
	for entry, row := range column.Rows {
		position := s.positions[row]
		if int(position) >= len(s.Rows) || s.Rows[position] != row {
			continue
		}
		value, to := s.Values[position], column.Bins[entry]
		if c.Classes > 0 {
			c.ClassMasses(zero)[value.Sum] -= value.Mass
			c.ClassMasses(to)[value.Sum] += value.Mass
		} else {
			c.Pairs[zero], c.Pairs[to] = c.Pairs[zero].Minus(value), c.Pairs[to].Plus(value)
		}
		c.seen.Add(int(to))
		moved++
	}
	if moved < len(s.Rows) {
		c.seen.Add(int(zero))
	}
}

// ClassMasses is the mass of each class in a bin.
func (c *Column) ClassMasses(bin uint16) []int64 { return c.Masses[int(bin)*c.Classes:][:c.Classes] }

func (c *Column) reset(classes int) {
	if c.Classes == 0 {
		for _, bin := range c.Occupied {
			c.Pairs[bin] = kernel.Pair{}
		}
	} else {
		for _, bin := range c.Occupied {
			clear(c.ClassMasses(bin))
		}
	}
	c.Occupied, c.Classes = c.Occupied[:0], classes
}
