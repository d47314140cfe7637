package predict

import (
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
)

// blockScorer turns the leaves that a block finds into outputs. Each worker has its own.
type blockScorer struct {
	link  *link
	block block
	sums  []float64 // row after row
}

// score looks at the context before each tree, since a model may have millions.
func (s *blockScorer) score(worker *parallel.Team, first, last int, output Output, dst []float64) error {
	m, rows := s.link.model, last-first
	scores := len(m.Baseline)
	sums := s.sums[:rows*scores]
	for filled := copy(sums, m.Baseline); filled < len(sums); filled *= 2 {
		copy(sums[filled:], sums[:filled])
	}
	s.block.load(first, last)

	var leaves []uint32
	for tree := range m.Trees {
		if err := worker.Err(); err != nil {
			return err
		}
		if leaves = s.block.findLeaves(tree); output != Leaves {
			t := &m.Trees[tree]
			kernel.Prefetch(t.Values, rows)
			kernel.AddLeafValues(sums[t.Output:], scores, t.Values, t.Width, leaves)
			continue
		}
		for row, leaf := range leaves {
			dst[row*len(m.Trees)+tree] = float64(leaf)
		}
	}
	if output != Leaves {
		s.link.finishRows(sums, leaves, output, dst)
	}
	return nil
}
