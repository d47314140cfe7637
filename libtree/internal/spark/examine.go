package spark

import (
	"math"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/spark/scala"
	"github.com/libtree-ml/libtree/libtree/internal/split"
)

// examine splits a node, or settles it as a leaf.
func (t *trainer) examine(team *parallel.Team, n *node) error {
	w, features, result := t.workers[team.ID()], n.State.features, n.State.result
	if err := t.build(team, &w.histogram, n); err != nil {
		return err
	}
	cells := w.histogram.features

	// A child keeps the stats that its parent's split gave it. The root's are those of its very first candidate.
	switch first := slices.IndexFunc(features, func(feature int) bool { return t.cellCount(feature) > 1 }); {
	case first < 0:
		t.describe(result, t.total(n))
	case n.Depth == 0:
		left, right := w.searcher.sides(features[first], cells[first], 0)
		left.add(right)
		t.describe(result, left)
	}

	w.candidates = slices.Grow(w.candidates[:0], len(features))[:len(features)]
	err := team.Blocks(len(features), 8, func(worker *parallel.Team, first, last int) error {
		for i := first; i < last; i++ {
			w.candidates[i] = t.workers[worker.ID()].searcher.best(features[i], cells[i], result.Impurity)
		}
		return nil
	})
	if err != nil {
		return err
	}
	var winner int
	for i, c := range w.candidates {
		if c.beats(w.candidates[winner]) {
			winner = i
		}
	}

	switch best := w.candidates[winner]; {
	case !best.found:
		result.Impurity = -1
	case best.gain <= 0 || int(n.Depth) == t.maxDepth:
	default:
		return t.divide(team, n, features[winner], cells[winner], best)
	}
	return nil
}

func (t *trainer) describe(result *model.SparkNode, s stats) {
	_, result.Impurity = t.measure(s)
	result.Prediction, result.Stats, result.Count = t.predict(s), s.sums(), int64(s.count())
}

// divide carries out a split. A child that is pure, or at the greatest depth, is never examined.
func (t *trainer) divide(team *parallel.Team, n *node, feature int, c cells, best candidate) error {
	searcher, result := &t.workers[team.ID()].searcher, n.State.result
	left, right := searcher.sides(feature, c, best.cut)
	result.Feature, result.Gain, result.Left, result.Right = feature, best.gain, new(model.SparkNode), new(model.SparkNode)
	t.describe(result.Left, left)
	t.describe(result.Right, right)

	n.Split = split.Split{Feature: int32(feature), Found: true}
	if bins := &t.bins.Features[feature]; bins.IsCategorical() {
		result.LeftCategories = searcher.leftCategories(feature, best.cut)
		t.sortForPrinting(result.LeftCategories, bins.Bins())
		n.Split.Set = kernel.NewBinSet(bins.Bins())
		for _, category := range result.LeftCategories {
			n.Split.Set.Add(category)
		}
	} else {
		n.Split.Bin, result.Threshold = uint16(best.cut), bins.Thresholds[best.cut]
	}

	isFinal := func(child *model.SparkNode) bool {
		return int(n.Depth)+1 == t.maxDepth || math.Abs(child.Impurity) < epsilon
	}
	makeChildren := t.grower.Divide
	if isFinal(result.Left) && isFinal(result.Right) {
		makeChildren = t.grower.Sprout
	}
	if err := makeChildren(team, n); err != nil {
		return err
	}
	for side, child := range [...]*model.SparkNode{result.Left, result.Right} {
		n.Children[side].State = state{result: child, tree: n.State.tree, bag: n.State.bag}
		n.Children[side].Final = isFinal(child)
	}
	return nil
}

// sortForPrinting gives a left set the order in which Spark holds it. In mllib that is the order of a Scala set: by hash from
// five members on, and otherwise as inserted, which is ascending where Spark stores the right side and takes its complement.
func (t *trainer) sortForPrinting(categories []int, arity int) {
	switch {
	case t.Rules == model.SparkMLlib && len(categories) >= 5:
		scala.TrieOrder(categories)
	case t.Rules == model.SparkML || len(categories) > arity/2:
		slices.Sort(categories)
	}
}

// prune merges sibling leaves that predict the same, from the bottom up. The new leaf keeps its own stats.
// Recursion is safe here, since Spark's trees are at most 30 deep.
func prune(n *model.SparkNode) {
	if n.IsLeaf() {
		return
	}
	prune(n.Left)
	prune(n.Right)
	if n.Left.IsLeaf() && n.Right.IsLeaf() && n.Left.Prediction == n.Right.Prediction {
		*n = model.SparkNode{Prediction: n.Left.Prediction, Impurity: n.Impurity, Stats: n.Stats, Count: n.Count}
	}
}
