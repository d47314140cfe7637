package plugin

// A Loss is what boosting lowers: a weighted sum over rows of a function of the row's label and raw scores.
// Scores are indexed by output, then by row. For two classes the one score is the log odds of the second.
//
// A Loss may also be a [RoundStarter], [Valuer], [LeafFitter] or [LogLinked].
type Loss interface {
	// Baseline returns the scores to start from, one for each output. Nil asks for those of squared error or log loss.
	Baseline() []float64
	// Derivatives sets the first and second derivative by one output, for the rows from first on, leaving their weights out.
	// It is called from many goroutines, and may be called twice for a row. By then the round may have changed the scores of
	// the other outputs.
	Derivatives(gradients, hessians []float64, scores [][]float64, output, first int)
}

// A RoundStarter is a loss that needs to see all scores once, before each round.
type RoundStarter interface {
	BeginRound(scores [][]float64) error
}

// A Valuer is a loss that early stopping can watch. For any other it watches squared error or log loss.
type Valuer interface {
	// Value is the loss of one row, which has the given score for each output.
	Value(label float64, scores []float64) float64
}

// A LeafFitter is a regression loss for which a Newton step is no good, such as absolute error.
type LeafFitter interface {
	// LeafValue returns the best constant for rows whose labels exceed their scores by the residuals. Nil weights are all 1.
	// It may reorder both slices, and is called from many goroutines.
	LeafValue(residuals, weights []float64) float64
}

// A LogLinked regression loss works on the logarithm of the prediction.
type LogLinked interface {
	LogLink()
}

// LossFunc makes a loss of a function that is called once a round, on whole arrays. All but labels have an entry for each row
// and output, row after row.
func LossFunc(derivatives func(labels, scores, gradients, hessians []float64) error) Maker[Loss] {
	return func(fit *Fit) (Loss, error) {
		size := len(fit.Labels) * fit.Outputs()
		return &funcLoss{derivatives, fit.Labels, make([]float64, size), make([]float64, size), make([]float64, size)}, nil
	}
}

type funcLoss struct {
	derivatives                         func(labels, scores, gradients, hessians []float64) error
	labels, scores, gradients, hessians []float64
}

func (l *funcLoss) Baseline() []float64 { return nil }

func (l *funcLoss) BeginRound(scores [][]float64) error {
	for output, ofOutput := range scores {
		for row, score := range ofOutput {
			l.scores[row*len(scores)+output] = score
		}
	}
	return l.derivatives(l.labels, l.scores, l.gradients, l.hessians)
}

func (l *funcLoss) Derivatives(gradients, hessians []float64, scores [][]float64, output, first int) {
	for i := range gradients {
		at := (first+i)*len(scores) + output
		gradients[i], hessians[i] = l.gradients[at], l.hessians[at]
	}
}
