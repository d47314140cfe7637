package predict

import (
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// An engine is a model's trees in a form that finds the leaves of many rows at once. It is immutable, and must find the
// very leaves that walk does.
type engine interface {
	// blockRows is the most rows that a block should hold.
	blockRows() int
	// newBlock returns one worker's memory for up to the given number of rows.
	newBlock(rows int) block
}

// A block holds some rows in the form that its engine reads.
type block interface {
	// load replaces the block's rows with rows first to last-1 of a table.
	load(rows table.Table, first, last int)
	// findLeaves writes the leaf of each loaded row to dst, which has an entry for each.
	findLeaves(tree int, dst []model.Node)
}

// compile picks the fastest engine that accepts the model.
func compile(m *model.Model) engine { return newLockstep(m) }

// blockScorer turns the leaves that a block finds into outputs. Each worker has its own.
type blockScorer struct {
	link   *link
	block  block
	leaves []model.Node
	sums   []float64 // row after row
}

func newBlockScorer(l *link, e engine, rows int) *blockScorer {
	return &blockScorer{l, e.newBlock(rows), make([]model.Node, rows), make([]float64, rows*len(l.model.Baseline))}
}

func (s *blockScorer) score(rows table.Table, first, last int, output Output, dst []float64) {
	m, leaves := s.link.model, s.leaves[:last-first]
	width, scores := len(dst)/len(leaves), len(m.Baseline)
	s.block.load(rows, first, last)
	if output == Leaves {
		for tree := range m.Trees {
			s.block.findLeaves(tree, leaves)
			for row, n := range leaves {
				dst[row*width+tree] = float64(n.Leaf())
			}
		}
		return
	}

	for row := range leaves {
		copy(s.sums[row*scores:], m.Baseline)
	}
	for tree := range m.Trees {
		s.block.findLeaves(tree, leaves)
		addTree(&m.Trees[tree], leaves, s.sums, scores)
	}
	for row, n := range leaves {
		s.link.finish(s.sums[row*scores:][:scores], n.Leaf(), output, dst[row*width:][:width])
	}
}

func addTree(t *model.Tree, leaves []model.Node, sums []float64, scores int) {
	sums = sums[t.Output:]
	if values := t.Values; t.Width == 1 {
		for row, n := range leaves {
			sums[row*scores] += values[n.Leaf()]
		}
		return
	}
	for row, n := range leaves {
		values := t.LeafValues(n.Leaf())
		sums := sums[row*scores:][:len(values)]
		for i, value := range values {
			sums[i] += value
		}
	}
}
