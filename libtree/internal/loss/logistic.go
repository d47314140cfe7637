package loss

import (
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/portable"
	"github.com/libtree-ml/libtree/libtree/plugin"
)

// logistic is the log loss of two classes, whose one score is the log odds of the second.
type logistic struct{ *plugin.Fit }

func (l logistic) Baseline() []float64 {
	logs := logShares(l.Fit)
	return []float64{logs[1] - logs[0]}
}

func (l logistic) Derivatives(gradients, hessians []float64, scores [][]float64, _, first int) {
	odds := gradients
	copy(odds, scores[0][first:])
	kernel.Exp(odds)
	labels, hessians := l.Labels[first:][:len(odds)], hessians[:len(odds)]
	for i := range odds {
		against := 1 / (1 + odds[i])
		probability := float64(odds[i] * against)
		gradients[i], hessians[i] = probability-labels[i], probability*against
	}
}

func (logistic) Value(label float64, scores []float64) float64 {
	score := scores[0]
	return max(score, 0) - float64(label*score) + portable.Log(1+portable.Exp(-math.Abs(score)))
}

// logShares returns the logarithm of each class's share of the weight. A class without weight gets a tiny share.
func logShares(fit *plugin.Fit) []float64 {
	shares, total := make([]float64, fit.Classes), 0.0
	for row, label := range fit.Labels {
		shares[int(label)] += fit.Weight(row)
		total += fit.Weight(row)
	}
	for class, weight := range shares {
		shares[class] = portable.Log(max(weight/total, 1e-15))
	}
	return shares
}
