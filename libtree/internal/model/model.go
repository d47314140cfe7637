// Package model defines a trained model. Learners write one; prediction, files and text only read it.
package model

// Learner is a family of models.
type Learner int

// The learners.
const (
	DecisionTree Learner = iota
	RandomForest
	GradientBoosting
)

// Task is what a model predicts.
type Task int

// The tasks.
const (
	Regression Task = iota
	Classification
)

// Rules say whose algorithm grew the trees and combines their outputs.
type Rules int

// The sets of rules. Spark's two APIs grow the same trees, but vote, print and treat unknown categories differently.
const (
	Native Rules = iota
	SparkML
	SparkMLlib
)

// LabelType is the type in which class labels were given, so that they can be handed back in it.
type LabelType int

// The label types.
const (
	FloatLabels LabelType = iota
	IntegerLabels
	BooleanLabels
	TextLabels
)

// A Model is immutable once it is built.
//
// Under native rules the raw scores of a row are Baseline plus its leaves' values, added tree by tree. A forest then divides
// them by the number of trees. Trees and forests keep class shares in their leaves, so their raw scores are probabilities;
// boosting takes the logistic function of its one score for two classes, and the softmax of one score a class for more.
type Model struct {
	Learner Learner
	Task    Task
	Rules   Rules

	Features []Feature

	// Classes holds the label of each class, ascending, and is empty in regression. ClassNames, if any, has a text for each.
	Classes    []float64
	ClassNames []string
	LabelType  LabelType

	// Baseline has one entry for each raw score.
	Baseline []float64
	Trees    []Tree

	// Params holds the parameters that shaped the model, as text, sorted by name.
	Params []Param
}

// Feature describes one column of the training data.
type Feature struct {
	Name string // may be empty
	// Categories holds the values of a categorical feature, ascending. Any other value is treated as missing.
	// It is empty for a numeric feature.
	Categories []float64
}

// Param is a training parameter and its value.
type Param struct{ Name, Value string }
