// Package plugin lets a program add its own losses, metrics, split criteria and callbacks to the native learners.
//
// Pass one to a single fit in libtree.Config, or register it under a name, which the parameters loss, scoring, criterion and
// callbacks then accept. The built-in ones are registered in just that way. A plug-in only shapes training: the model loads
// and predicts without it. An error that a plug-in returns ends the fit, and comes out of it unchanged.
package plugin

// Fit tells a plug-in about the fit that it is made for. It must not change the slices.
type Fit struct {
	// Labels has one for each row. In classification it is the number of the row's class, from 0.
	Labels []float64
	// Weights has one for each row, or is nil if all are 1. A row of weight 0 takes no part.
	Weights []float64
	// Classes is 0 in regression.
	Classes int
	// Params has the fit's parameters, as text.
	Params map[string]string
}

// Outputs is the number of raw scores that boosting keeps for a row: one, or one for each of more than two classes.
func (f *Fit) Outputs() int {
	if f.Classes > 2 {
		return f.Classes
	}
	return 1
}

// Weight is the weight of one row.
func (f *Fit) Weight(row int) float64 {
	if f.Weights == nil {
		return 1
	}
	return f.Weights[row]
}

// A Metric scores predictions, for early stopping. Higher is better.
type Metric interface {
	// Score is given the labels and weights of the rows to score. In regression, predictions has a value for each row.
	// In classification it has the probability of each class, row after row.
	Score(rows *Fit, predictions []float64) (float64, error)
}

// MetricFunc makes a function a [Metric].
type MetricFunc func(rows *Fit, predictions []float64) (float64, error)

// Score implements [Metric].
func (f MetricFunc) Score(rows *Fit, predictions []float64) (float64, error) {
	return f(rows, predictions)
}

// A Criterion is what the splits of a decision tree or forest lower. It is called very often, from many goroutines.
type Criterion interface {
	// Cost is the impurity of some rows times their weight. In classification, sums has the weight of each class. In regression
	// it has one entry, the weighted sum of the labels, and Cost may leave out any term that adds up over rows: squared error is
	// -sums[0]²/weight.
	Cost(sums []float64, weight float64) float64
}

// Round describes a fit after one round of boosting, or one more tree of a forest.
type Round struct {
	Done, Total int
	// The scores are NaN unless boosting has validation rows. Higher is better.
	TrainScore, ValidationScore float64
}

// A Callback is told of every round, in order, by one goroutine at a time.
type Callback interface {
	// AfterRound may stop the fit, which then returns the model so far.
	AfterRound(round Round) (stop bool, err error)
}

// CallbackFunc makes a function a [Callback].
type CallbackFunc func(round Round) (stop bool, err error)

// AfterRound implements [Callback].
func (f CallbackFunc) AfterRound(round Round) (stop bool, err error) { return f(round) }
