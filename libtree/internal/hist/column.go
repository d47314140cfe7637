package hist

import (
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
)

// A Column is the histogram of one feature at a time. It tracks which bins have rows, and clears only those, so that a
// node of three rows costs three cells.
type Column struct {
	// Occupied lists the bins that have rows, ascending.
	Occupied []uint16
	// Pairs has a cell for each bin, after BuildPairs.
	Pairs []kernel.Pair
	// Masses has Classes cells for each bin, after BuildClasses.
	Masses  []int64
	Classes int

	seen kernel.BinSet
}

// NewColumn returns a histogram for features of up to the given number of bins.
func NewColumn(bins int) *Column {
	return &Column{Pairs: make([]kernel.Pair, bins), Occupied: make([]uint16, 0, bins), seen: kernel.NewBinSet(bins)}
}

// BuildPairs adds values[i] to the bin of rows[i], in an empty histogram.
func (c *Column) BuildPairs(column *kernel.Bins, bins int, rows []uint32, values []kernel.Pair) {
	c.reset(0)
	kernel.AddColumn(c.Pairs, c.seen, column, rows, values)
	c.Occupied = c.seen[:kernel.BinSetWords(bins)].Drain(c.Occupied)
}

// BuildClasses adds values[i].Mass to class values[i].Sum in the bin of rows[i], in an empty histogram.
func (c *Column) BuildClasses(column *kernel.Bins, bins int, rows []uint32, values []kernel.Pair, classes int) {
	c.reset(classes)
	if len(c.Masses) < bins*classes {
		c.Masses = make([]int64, bins*classes)
	}
	kernel.AddColumnClasses(c.Masses, classes, c.seen, column, rows, values)
	c.Occupied = c.seen[:kernel.BinSetWords(bins)].Drain(c.Occupied)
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
