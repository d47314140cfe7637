package learn

import (
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/split"
)

// makeMonotone clips the last value of each leaf, so that it only rises or only falls with the features that have a direction.
// The search has seen to it that each split goes the right way, but a leaf deep on one side may still overtake one on the
// other. Weights say how much each leaf counts in placing the bound between two sides.
func makeMonotone(tree *model.Tree, directions []int, weights []float64) {
	type total struct{ sum, weight float64 }
	value := func(leaf int) *float64 { return &tree.LeafValues(leaf)[tree.Width-1] }
	totals := make([]total, len(tree.Splits))
	totalOf := func(n model.Node) total {
		if n.IsLeaf() {
			return total{float64(*value(n.Leaf()) * weights[n.Leaf()]), weights[n.Leaf()]}
		}
		return totals[n]
	}
	// In pre-order, every split comes before its children.
	for i := len(tree.Splits) - 1; i >= 0; i-- {
		left, right := totalOf(tree.Splits[i].Left), totalOf(tree.Splits[i].Right)
		totals[i] = total{left.sum + right.sum, left.weight + right.weight}
	}

	bounds := append(make([]split.Bounds, 0, len(tree.Splits)+1), split.Unbounded)[:len(tree.Splits)+1]
	confine := func(n model.Node, b split.Bounds) {
		if n.IsLeaf() {
			*value(n.Leaf()) = b.Clip(*value(n.Leaf()))
		} else {
			bounds[n] = b
		}
	}
	for i, s := range tree.Splits {
		left, right := totalOf(s.Left), totalOf(s.Right)
		leftBounds, rightBounds := bounds[i].Divide(directions[s.Feature], left.sum/left.weight, right.sum/right.weight)
		confine(s.Left, leftBounds)
		confine(s.Right, rightBounds)
	}
}
