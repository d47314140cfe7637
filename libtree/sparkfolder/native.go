package sparkfolder

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/model"
)

const (
	// maxDepth keeps clear of the JVM's stack, on which Spark serializes a tree. It also bounds the recursion here.
	maxDepth = 100
	// maxCopies bounds the nodes that are repeated for missing values, whose number can double with every level.
	maxCopies = 1 << 20
)

// translate rewrites a native model as an ml model that scores every row alike.
//
//   - Spark has no baseline, so it is added to the leaves of the first tree.
//   - Spark's logistic function doubles its argument, so the leaves of a boosted classifier are halved.
//   - Spark sends an unknown category to the side with more categories. Each split names the side that unknown ones avoid, and
//     the feature declares enough categories for that side to be the smaller.
//   - Spark sends NaN right. A split that learned to send it left goes behind a test for "at most infinity", which only NaN
//     fails, and which leads to a copy of the split's left side.
func translate(m *model.Model) (*model.Model, error) {
	if m.LogLink {
		return nil, errors.New("it predicts the exponential of its trees' sum, as under a Poisson, gamma or Tweedie loss, and Spark predicts the sum")
	}
	if err := checkLabels(m); err != nil {
		return nil, err
	}
	arities, err := findArities(m)
	if err != nil {
		return nil, err
	}
	spec := model.SparkSpec{
		Learner: m.Learner, Task: m.Task, Rules: model.SparkML,
		Features: len(m.Features), Arities: arities, Classes: len(m.Classes), Impurity: "variance",
	}
	if m.HasClassTrees() {
		spec.Impurity = "gini"
	}

	trees := m.Trees
	if len(trees) == 0 {
		trees = []model.Tree{{Values: []float64{0}, Width: 1, Weights: []float64{1}, Counts: []uint32{0}}}
	}
	t := translator{model: m, offset: m.Baseline[0], known: make([]presence, len(m.Features))}
	for i := range trees {
		t.tree = &trees[i]
		root, err := t.node(t.tree.Root(), 0, false)
		if err != nil {
			return nil, fmt.Errorf("tree %d %w", i, err)
		}
		spec.Roots, t.offset = append(spec.Roots, root), 0
	}
	return model.FromSpark(spec)
}

func checkLabels(m *model.Model) error {
	if m.Learner == model.GradientBoosting && m.Task == model.Classification && len(m.Classes) != 2 {
		return fmt.Errorf("it boosts %d classes, and Spark's boosting knows only two", len(m.Classes))
	}
	for class, label := range m.Classes {
		if label != float64(class) {
			return fmt.Errorf("it has the label %v, and Spark predicts only the class numbers 0 to %d; train on those",
				label, len(m.Classes)-1)
		}
	}
	if m.HasClassTrees() && slices.ContainsFunc(m.Baseline, func(score float64) bool { return score != 0 }) {
		return errors.New("its class shares have a baseline")
	}
	return nil
}

func findArities(m *model.Model) (map[int]int, error) {
	arities := map[int]int{}
	for i, feature := range m.Features {
		if len(feature.Categories) == 0 {
			continue
		}
		codes, err := categoryCodes(feature.Categories)
		if err != nil {
			return nil, fmt.Errorf("feature %d: %w", i, err)
		}
		arities[i] = max(codes[len(codes)-1]+1, 2*len(codes))
	}
	return arities, nil
}

// presence is what the way to a node has shown about a feature's value.
type presence uint8

const (
	untested presence = iota
	present
	missing
)

type translator struct {
	model  *model.Model
	tree   *model.Tree
	offset float64    // to add to the tree's leaves
	known  []presence // of each feature, at the node in hand
	copies int
}

// node translates a subtree. In a copy, splits have no gain, so that importances stay as they are.
func (t *translator) node(n model.Node, depth int, copied bool) (*model.SparkNode, error) {
	if depth > maxDepth {
		return nil, fmt.Errorf("is more than %d levels deep, which would overflow Spark's stack", maxDepth)
	}
	if copied {
		if t.copies++; t.copies > maxCopies {
			return nil, fmt.Errorf("sends missing values left, which Spark does not; making up for that takes over %d more nodes", maxCopies)
		}
	}
	n = t.skipSettled(n)
	if n.IsLeaf() {
		return t.leaf(n.Leaf()), nil
	}
	s := &t.tree.Splits[n]
	if !s.IsCategorical() && s.SendsMissingLeft() && t.known[s.Feature] == untested && !t.model.Features[s.Feature].Complete {
		return t.guard(n, depth, copied)
	}

	out := &model.SparkNode{Feature: int(s.Feature), Threshold: s.Threshold}
	left, right := s.Left, s.Right
	if s.IsCategorical() {
		if out.LeftCategories = t.categoriesOppositeMissing(s); s.SendsMissingLeft() {
			left, right = right, left
		}
	}
	var err error
	if out.Left, err = t.nodeKnowing(s.Feature, present, left, depth+1, copied); err != nil {
		return nil, err
	}
	if out.Right, err = t.node(right, depth+1, copied); err != nil {
		return nil, err
	}
	out.Count, out.Stats = out.Left.Count+out.Right.Count, slices.Clone(out.Left.Stats)
	for i, stat := range out.Right.Stats {
		out.Stats[i] += stat
	}
	if weight := t.summarize(out); !copied {
		out.Gain = t.tree.Gains[n] / weight
	}
	return out, nil
}

func (t *translator) nodeKnowing(feature int32, known presence, n model.Node, depth int, copied bool) (*model.SparkNode, error) {
	before := t.known[feature]
	defer func() { t.known[feature] = before }()
	t.known[feature] = known
	return t.node(n, depth, copied)
}

// skipSettled passes the splits on features that are known to be missing.
func (t *translator) skipSettled(n model.Node) model.Node {
	for !n.IsLeaf() && t.known[t.tree.Splits[n].Feature] == missing {
		if s := &t.tree.Splits[n]; s.SendsMissingLeft() {
			n = s.Left
		} else {
			n = s.Right
		}
	}
	return n
}

// guard parts the rows that have a split's feature from those that lack it.
func (t *translator) guard(n model.Node, depth int, copied bool) (*model.SparkNode, error) {
	feature := t.tree.Splits[n].Feature
	left, err := t.nodeKnowing(feature, present, n, depth+1, copied)
	if err != nil {
		return nil, err
	}
	right, err := t.nodeKnowing(feature, missing, n, depth+1, true)
	return &model.SparkNode{
		Prediction: left.Prediction, Impurity: left.Impurity, Stats: left.Stats, Count: left.Count,
		Feature: int(feature), Threshold: math.Inf(1), Left: left, Right: right,
	}, err
}

func (t *translator) categoriesOppositeMissing(s *model.Split) []int {
	codes := []int{}
	for i, category := range t.model.Features[s.Feature].Categories {
		if t.tree.InSet(s, i) != s.SendsMissingLeft() {
			codes = append(codes, int(category))
		}
	}
	return codes
}

func (t *translator) leaf(leaf int) *model.SparkNode {
	out := &model.SparkNode{Count: int64(t.tree.Counts[leaf])}
	values, weight := t.tree.LeafValues(leaf), t.tree.Weights[leaf]
	if weight <= 0 {
		weight = 1 // Spark recovers a leaf's shares by dividing by it
	}
	if t.model.HasClassTrees() {
		for _, share := range values {
			count := share * weight
			if whole := math.Round(count); whole/weight == share {
				count = whole
			}
			out.Stats = append(out.Stats, count)
		}
		t.summarize(out)
		return out
	}
	if out.Prediction = t.offset + values[0]; t.model.Task == model.Classification {
		out.Prediction /= 2
	}
	// The spread within a leaf is not on record.
	out.Stats = []float64{weight, weight * out.Prediction, weight * out.Prediction * out.Prediction}
	return out
}

// summarize sets a node's prediction and impurity from its statistics, and returns its weight.
func (t *translator) summarize(n *model.SparkNode) (weight float64) {
	if !t.model.HasClassTrees() {
		weight = n.Stats[0]
		n.Prediction = n.Stats[1] / weight
		n.Impurity = n.Stats[2]/weight - float64(n.Prediction*n.Prediction)
		return weight
	}
	squares := 0.0
	for class, count := range n.Stats {
		weight, squares = weight+count, squares+float64(count*count)
		if count > n.Stats[int(n.Prediction)] {
			n.Prediction = float64(class)
		}
	}
	n.Impurity = 1 - squares/(weight*weight)
	return weight
}
