package learn

import (
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/hist"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/table"
	"github.com/libtree-ml/libtree/libtree/plugin"
)

// maxLogStep bounds a Newton step on a logarithm. Far from the optimum such a step overshoots, and the error is exponential.
const maxLogStep = 3

// export gives the leaves of a boosted tree their values, and writes the tree as a model's.
func (r *run) export(team *parallel.Team, p *newtonPlot, root *newtonNode, output int) (model.Tree, error) {
	p.leaves = p.leaves[:0]
	if r.smoothing > 0 {
		r.smooth(p, root)
	}
	tree, err := p.grower.Export(root, 1, func(leaf *newtonNode, values []float64) float64 {
		p.leaves = append(p.leaves, leaf)
		if values[0] = leaf.State.value; r.smoothing == 0 {
			values[0] = r.newtonStep(p, leaf)
		}
		return r.leafWeight(leaf)
	})
	if fitter, ok := r.loss.(plugin.LeafFitter); ok && err == nil && r.problem.Classes == 0 {
		err = team.Each(len(p.leaves), func(_ *parallel.Team, i int) error {
			tree.Values[i] = r.fitLeaf(fitter, p.leaves[i])
			return nil
		})
	}
	if err != nil {
		return model.Tree{}, err
	}
	if r.directions != nil {
		hessians := make([]float64, len(p.leaves))
		for i, leaf := range p.leaves {
			hessians[i] = p.rules.RealWeight(leaf.State.total.Mass) + r.ridge
		}
		makeMonotone(&tree, r.directions, hessians)
	}
	for i, leaf := range p.leaves {
		tree.Values[i] *= r.learningRate
		leaf.State.value = tree.Values[i]
	}
	tree.Output = output
	return tree, nil
}

func (r *run) newtonStep(p *newtonPlot, node *newtonNode) float64 {
	total := node.State.total
	step := -p.rules.RealSum(total) / (max(p.rules.RealWeight(total.Mass), r.minHessian()) + r.ridge)
	if _, ok := r.loss.(plugin.LogLinked); ok {
		return max(-maxLogStep, min(maxLogStep, step))
	}
	return step
}

// smooth draws the value of each node towards its parent's, the more so the fewer rows it has.
func (r *run) smooth(p *newtonPlot, root *newtonNode) {
	root.State.value = r.newtonStep(p, root)
	for node := range root.PreOrder {
		for side := 0; side < 2 && !node.IsLeaf(); side++ {
			child := &node.Children[side]
			trust := float64(child.Size()) / (float64(child.Size()) + r.smoothing)
			child.State.value = node.State.value + float64(trust*(r.newtonStep(p, child)-node.State.value))
		}
	}
}

func (r *run) fitLeaf(fitter plugin.LeafFitter, leaf *newtonNode) float64 {
	rows := leaf.Rows
	if leaf.Children != nil { // the order of its rows then depends on the schedule
		rows = slices.Sorted(slices.Values(rows))
	}
	residuals := make([]float64, len(rows))
	for i, row := range rows {
		residuals[i] = r.labels[row] - r.scores[0][row]
	}
	return fitter.LeafValue(residuals, table.Pick(r.weights, rows))
}

// leafWeight adds up the weights of a leaf's rows, in fixed point so that their order does not matter.
func (r *run) leafWeight(leaf *newtonNode) float64 {
	if r.weights == nil {
		return float64(leaf.Size())
	}
	scale := hist.NewUnits(0, r.totalWeight, 0, 0).Sum
	var total int64
	for _, row := range leaf.Rows {
		total += max(1, int64(r.weights[row]*scale))
	}
	return float64(total) / scale
}

// addToScores adds each leaf's value to the scores of its rows. Those that the tree grew on are in their leaves already.
// It takes them by ranges, so that the scores being changed are in one worker's cache.
func (r *run) addToScores(team *parallel.Team, p *newtonPlot, root *newtonNode, output int) error {
	const maxRangeRows = 1 << 15
	scores := r.scores[output]
	add := func(leaf *newtonNode, rows []uint32) {
		value := leaf.State.value
		for _, row := range rows {
			scores[row] += value
		}
	}
	err := team.Blocks(len(scores), min(maxRangeRows, len(scores)/team.Size()+1), func(_ *parallel.Team, first, last int) error {
		for _, leaf := range p.leaves {
			for _, rows := range leaf.Runs() {
				add(leaf, within(rows, first, last))
			}
		}
		return nil
	})
	if err == nil {
		err = p.grower.Distribute(team, root, r.rest, add)
	}
	if err == nil && r.validation != nil {
		err = p.grower.Distribute(team, root, r.validation.rows, add)
	}
	return err
}
