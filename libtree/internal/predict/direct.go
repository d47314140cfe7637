package predict

import (
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// direct is the engine for any model and table. It compiles nothing, and reads only the values that a row's splits ask for.
//
// It moves all rows of a block down a tree one level at a time, and drops each as it reaches a leaf. The rows do not depend on
// each other, so the processor overlaps their cache misses, and no branch depends on the side that they take.
type direct struct{ model *model.Model }

const directRows = kernel.PanelRows

func (direct) blockRows() int { return directRows }

func (e direct) newBlock(rows table.Table, _ int) block {
	return &directBlock{model: e.model, rows: rows}
}

type directBlock struct {
	model       *model.Model
	rows        table.Table
	first, last int

	at     [directRows]model.Node
	moving [directRows]uint8   // the rows that have not reached a leaf
	values [directRows]float64 // what the split of each moving row asks for
	leaves [directRows]uint32
}

func (b *directBlock) load(first, last int) { b.first, b.last = first, last }

func (b *directBlock) findLeaves(tree int) []uint32 {
	t, leaves := &b.model.Trees[tree], b.leaves[:b.last-b.first]
	for row := range leaves {
		b.at[row], b.moving[row] = t.Root(), uint8(row)
	}
	for moving := b.moving[:len(leaves)]; len(moving) > 0 && len(t.Splits) > 0; moving = b.advance(t, moving) {
		b.fetch(t.Splits, moving)
	}
	for row := range leaves {
		leaves[row] = uint32(b.at[row].Leaf())
	}
	return leaves
}

// fetch is a loop of its own because the shorter a loop, the more of its cache misses overlap.
func (b *directBlock) fetch(splits []model.Split, moving []uint8) {
	switch rows := b.rows.(type) {
	case *table.Dense[float32]:
		fetchDense(b, rows, splits, moving)
	case *table.Dense[float64]:
		fetchDense(b, rows, splits, moving)
	default:
		for i, row := range moving {
			rows.ReadRow(b.values[i:i+1], b.first+int(row), int(splits[b.at[row]].Feature))
		}
	}
}

func fetchDense[T table.Float](b *directBlock, rows *table.Dense[T], splits []model.Split, moving []uint8) {
	values, corner, down, across := rows.Values, rows.Index(b.first, 0), rows.RowStride, rows.ColumnStride
	for i, row := range moving {
		b.values[i] = float64(values[corner+int(row)*down+int(splits[b.at[row]].Feature)*across])
	}
}

// advance moves each moving row to a child, and returns the rows that are still not at a leaf.
func (b *directBlock) advance(t *model.Tree, moving []uint8) []uint8 {
	splits, kept := t.Splits, uint32(0)
	for i, row := range moving {
		s, value := &splits[b.at[row]], b.values[i]
		next := kernel.Child(s, value)
		if !kernel.IsPlain(s, value) {
			next = kernel.SpecialChild(t, s, b.model.Features, value)
		}
		b.at[row], moving[kept] = next, row
		kept += bit(!next.IsLeaf())
	}
	return moving[:kept]
}

// bit compiles to a flag read, not to a branch.
func bit(condition bool) uint32 {
	if condition {
		return 1
	}
	return 0
}
