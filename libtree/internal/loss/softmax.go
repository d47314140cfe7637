package loss

import (
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/portable"
)

// Softmax is the log loss of more than two classes, with a score for each.
type Softmax struct {
	classes []uint16
	count   int
	// logTotals holds, for each row, the logarithm of the sum of the exponentials of its scores.
	logTotals []float64
}

// NewSoftmax returns the loss for rows of the given classes, which are numbered below count.
func NewSoftmax(classes []uint16, count int) *Softmax {
	return &Softmax{classes, count, make([]float64, len(classes))}
}

// Baseline implements Loss.
func (l *Softmax) Baseline(weights []float64) []float64 {
	return logShares(l.classes, l.count, weights)
}

// BeginRound implements Coupled.
func (l *Softmax) BeginRound(scores [][]float64, first, last int) {
	const rowsAtOnce = 256
	for ; first < last; first += rowsAtOnce {
		largest := l.logTotals[first:min(last, first+rowsAtOnce)]
		copy(largest, scores[0][first:])
		for _, class := range scores[1:] {
			for i, score := range class[first:][:len(largest)] {
				largest[i] = max(largest[i], score)
			}
		}
		var terms, totals [rowsAtOnce]float64
		for _, class := range scores {
			for i, score := range class[first:][:len(largest)] {
				terms[i] = score - largest[i]
			}
			kernel.Exp(terms[:len(largest)])
			for i := range totals {
				totals[i] += terms[i]
			}
		}
		for i := range largest {
			largest[i] += portable.Log(totals[i])
		}
	}
}

// Derivatives implements Loss.
func (l *Softmax) Derivatives(gradients, hessians []float64, scores [][]float64, output, first int) {
	probabilities := gradients
	own, logTotals := scores[output][first:][:len(gradients)], l.logTotals[first:][:len(gradients)]
	for i := range probabilities {
		probabilities[i] = own[i] - logTotals[i]
	}
	kernel.Exp(probabilities)
	classes, hessians := l.classes[first:][:len(gradients)], hessians[:len(gradients)]
	for i, probability := range probabilities {
		var isClass int
		if int(classes[i]) == output {
			isClass = 1
		}
		gradients[i], hessians[i] = probability-float64(isClass), probability*(1-probability)
	}
}
