package predict

import (
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/model"
)

// addLeaves adds the values of a row's leaves to sums, and returns its leaf in the last tree.
func addLeaves(m *model.Model, row, sums []float64) (lastLeaf int) {
	for i := range m.Trees {
		t := &m.Trees[i]
		lastLeaf = walk(m, t, row)
		for j, value := range t.LeafValues(lastLeaf) {
			sums[t.Output+j] += value
		}
	}
	return lastLeaf
}

// walk finds a row's leaf in the plainest way. It defines what every engine must do.
func walk(m *model.Model, t *model.Tree, row []float64) int {
	n := t.Root()
	for !n.IsLeaf() {
		s := &t.Splits[n]
		value, left := row[s.Feature], s.SendsMissingLeft()
		if s.IsCategorical() {
			if category := m.Features[s.Feature].Category(value); category >= 0 {
				left = t.InSet(s, category)
			}
		} else if !math.IsNaN(value) {
			left = value <= s.Threshold
		}
		if left {
			n = s.Left
		} else {
			n = s.Right
		}
	}
	return n.Leaf()
}
