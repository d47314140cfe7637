package loss

import (
	"math"

	"github.com/libtree-ml/libtree/libtree/plugin"
)

// pinball is the loss whose best constant is a quantile. Its gradient has only a sign, so trees are shaped by that, and their
// leaves are then set to quantiles of the residuals (Friedman, 2001).
type pinball struct {
	*plugin.Fit
	quantile float64
}

func (l pinball) Baseline() []float64 { return []float64{labelQuantile(l.Fit, l.quantile)} }

func (l pinball) Derivatives(gradients, hessians []float64, scores [][]float64, _, first int) {
	for i := range gradients {
		switch label, score := l.Labels[first+i], scores[0][first+i]; {
		case label > score:
			gradients[i] = -l.quantile
		case label < score:
			gradients[i] = 1 - l.quantile
		default:
			gradients[i] = 0
		}
		hessians[i] = 1
	}
}

func (l pinball) Value(label float64, scores []float64) float64 {
	residual := label - scores[0]
	return max(l.quantile*residual, (l.quantile-1)*residual)
}

func (l pinball) LeafValue(residuals, weights []float64) float64 {
	return quantile(residuals, weights, l.quantile)
}

// huber is squared error for all but the largest residuals, and absolute error for those. The bound between them is found anew
// in each round (Friedman, 2001).
type huber struct {
	*plugin.Fit
	alpha, bound   float64
	sizes, weights []float64 // scratch
}

func (l *huber) Baseline() []float64 { return []float64{labelQuantile(l.Fit, 0.5)} }

func (l *huber) BeginRound(scores [][]float64) error {
	l.sizes, l.weights = l.sizes[:0], l.weights[:0]
	for row, label := range l.Labels {
		// Rows that are met exactly are left out, or they could bring the bound, and so all learning, to zero.
		if size := math.Abs(label - scores[0][row]); size > 0 && l.Weight(row) > 0 {
			l.sizes, l.weights = append(l.sizes, size), append(l.weights, l.Weight(row))
		}
	}
	if len(l.sizes) > 0 {
		l.bound = quantile(l.sizes, l.weights, l.alpha)
	}
	return nil
}

func (l *huber) Derivatives(gradients, hessians []float64, scores [][]float64, _, first int) {
	for i := range gradients {
		gradients[i], hessians[i] = l.clip(scores[0][first+i]-l.Labels[first+i]), 1
	}
}

// Value is absolute error, since the loss itself is not the same from round to round.
func (*huber) Value(label float64, scores []float64) float64 { return math.Abs(label - scores[0]) }

func (l *huber) LeafValue(residuals, weights []float64) float64 {
	median, leaf := quantile(residuals, weights, 0.5), plugin.Fit{Labels: residuals, Weights: weights}
	for i, residual := range residuals {
		residuals[i] = l.clip(residual - median)
	}
	return median + Mean(&leaf)
}

func (l *huber) clip(residual float64) float64 { return max(-l.bound, min(l.bound, residual)) }
