package predict

import (
	"math"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// walkRows computes an output by walk alone.
func walkRows(p *Predictor, rows table.Table, output Output) []float64 {
	m, width := p.model, p.Width(output)
	row, dst := make([]float64, rows.Columns()), make([]float64, rows.Rows()*width)
	for r := range rows.Rows() {
		rows.ReadRow(row, r, 0)
		sums, leaf := slices.Clone(m.Baseline), 0
		for i := range m.Trees {
			t := &m.Trees[i]
			if leaf = walk(m, t, row); output == Leaves {
				dst[r*width+i] = float64(leaf)
			}
			for j, value := range t.LeafValues(leaf) {
				sums[t.Output+j] += value
			}
		}
		if output != Leaves {
			p.link.finish(sums, leaf, output, dst[r*width:][:width])
		}
	}
	return dst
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
