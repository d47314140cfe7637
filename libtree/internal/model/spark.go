package model

// SparkModel is what a model under Spark's rules keeps beyond the native fields.
//
// Its trees are stored so that the native sum gives Spark's raw prediction: a leaf's values are its class counts in an ml
// tree, its class shares in an ml forest, one vote in an mllib tree or forest, and otherwise its prediction times the tree's
// weight. The categories of a feature are 0 to its arity less one.
type SparkModel struct {
	UID      string // empty in mllib
	Impurity string // gini, entropy or variance; may be empty in mllib
	// Thresholds, if any, divide the classes' probabilities before the largest is picked.
	Thresholds []float64
}

// SparkTree is what Spark prints and saves of a tree, beyond what prediction needs.
type SparkTree struct {
	Weight float64

	// These have an entry for each node, at its Tree.Place.
	Predictions, Impurities, Probabilities []float64
	Counts                                 []int64
	// Stats has Model.SparkStats numbers for each node, or none at all if the tree was read from an mllib folder.
	Stats []float64

	// These have an entry for each split. Gains are not weighted.
	Gains          []float64
	LeftCategories [][]int
}

// SparkSpec describes a model as Spark holds it.
type SparkSpec struct {
	Learner Learner
	Task    Task
	Rules   Rules

	Features int         // 0 if unknown: the model then accepts any row that is wide enough
	Arities  map[int]int // the number of categories of each categorical feature
	Classes  int         // read only for trees and forests that classify
	Impurity string

	Roots       []*SparkNode // already pruned
	TreeWeights []float64    // nil means 1 for every tree

	Params                   []Param // "thresholds", if there, is a comma-separated list
	FeatureNames, ClassNames []string
	LabelType                LabelType        // read only for classes without names
	CategoryNames            map[int][]string // of the categorical features that have texts
	Formula                  *Formula
	UID                      string // derived from the trees if empty
}

// A SparkNode is a node of a tree as Spark holds it.
type SparkNode struct {
	Prediction, Impurity, Gain float64
	// Stats holds the weighted count of each class, or the weighted sums of 1, y and y*y. It may be nil in mllib.
	Stats []float64
	// Probability is the share of the predicted class, or -1 in a regression tree. It is read only where Stats is nil.
	Probability float64
	Count       int64 // of rows, unweighted

	Left, Right *SparkNode // nil in a leaf
	Feature     int
	Threshold   float64
	// LeftCategories is nil in a continuous split. Its order is that in which the model prints them.
	LeftCategories []int
}

// IsLeaf reports whether the node has no children.
func (n *SparkNode) IsLeaf() bool { return n.Left == nil && n.Right == nil }

// PreOrder yields the node, then all on its left side, then all on its right.
func (n *SparkNode) PreOrder(yield func(*SparkNode) bool) {
	waiting := []*SparkNode{n}
	for len(waiting) > 0 {
		at := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		if at == nil {
			continue
		}
		if !yield(at) {
			return
		}
		waiting = append(waiting, at.Right, at.Left)
	}
}

// HasClassTrees reports whether the trees themselves classify. Boosted trees never do.
func (m *Model) HasClassTrees() bool {
	return m.Task == Classification && m.Learner != GradientBoosting
}

// SparkStats is the number of statistics that Spark keeps for a node.
func (m *Model) SparkStats() int {
	if m.HasClassTrees() {
		return len(m.Classes)
	}
	return 3
}

// SparkNames gives the names of pyspark.ml's estimator and model classes for a learner and a task.
func SparkNames(learner Learner, task Task) (estimator, model string) {
	family := [...]string{DecisionTree: "DecisionTree", RandomForest: "RandomForest", GradientBoosting: "GBT"}[learner]
	if task == Classification {
		return family + "Classifier", family + "ClassificationModel"
	}
	return family + "Regressor", family + "RegressionModel"
}

// SparkRoot rebuilds the nodes from which FromSpark made a tree. They share the tree's memory and must not be changed.
func (t *Tree) SparkRoot() *SparkNode {
	kept := t.Spark
	nodes := make([]SparkNode, t.Nodes())
	width := len(kept.Stats) / len(nodes)
	for i := range nodes {
		n := &nodes[i]
		n.Prediction, n.Impurity, n.Probability = kept.Predictions[i], kept.Impurities[i], kept.Probabilities[i]
		n.Count = kept.Counts[i]
		if width > 0 {
			n.Stats = kept.Stats[i*width:][:width]
		}
	}
	for i, s := range t.Splits {
		n := &nodes[i]
		n.Left, n.Right = &nodes[t.Place(s.Left)], &nodes[t.Place(s.Right)]
		n.Feature, n.Threshold, n.Gain, n.LeftCategories = int(s.Feature), s.Threshold, kept.Gains[i], kept.LeftCategories[i]
	}
	return &nodes[0]
}
