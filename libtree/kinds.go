package libtree

import "github.com/libtree-ml/libtree/libtree/internal/model"

// Learner is a family of models.
type Learner int

// The learners.
const (
	DecisionTree     = Learner(model.DecisionTree)
	RandomForest     = Learner(model.RandomForest)
	GradientBoosting = Learner(model.GradientBoosting)
)

// Task is what a model predicts.
type Task int

// The tasks.
const (
	Regression     = Task(model.Regression)
	Classification = Task(model.Classification)
)

// Rules say whose algorithm grows the trees.
type Rules int

// The sets of rules. Spark's two APIs grow the same trees, but vote, print and treat unknown categories differently.
const (
	Native     = Rules(model.Native)
	SparkML    = Rules(model.SparkML)    // org.apache.spark.ml
	SparkMLlib = Rules(model.SparkMLlib) // org.apache.spark.mllib
)

// LabelType is the type that class labels had before they became float64. A model keeps it for bindings, which hand labels
// back in that type. It has no effect on training.
type LabelType int

// The label types.
const (
	FloatLabels   = LabelType(model.FloatLabels)
	IntegerLabels = LabelType(model.IntegerLabels)
	BooleanLabels = LabelType(model.BooleanLabels)
	TextLabels    = LabelType(model.TextLabels)
)
