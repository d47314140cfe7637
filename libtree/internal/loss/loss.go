// Package loss has the losses that gradient boosting lowers.
package loss

// A Loss is a sum over rows of a function of the row's label and raw scores. It is bound to the labels of one fit.
// Scores are indexed by output, then row. Calls on different rows, or different outputs, may run at the same time.
type Loss interface {
	// Baseline returns the best constant scores, one for each output. Nil weights are all 1.
	Baseline(weights []float64) []float64
	// Derivatives sets the first and second derivative with respect to one output, for the rows from first on.
	// It leaves the rows' weights out.
	Derivatives(gradients, hessians []float64, scores [][]float64, output, first int)
}

// A Coupled loss has derivatives that depend on the scores of the other outputs.
type Coupled interface {
	Loss
	// BeginRound takes from the scores of rows first to last-1 what Derivatives will need of the other outputs,
	// which change in the course of the round.
	BeginRound(scores [][]float64, first, last int)
}

func weightOf(weights []float64, row int) float64 {
	if weights == nil {
		return 1
	}
	return weights[row]
}
