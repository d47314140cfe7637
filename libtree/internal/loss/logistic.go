package loss

import (
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/portable"
)

// Logistic is the log loss of two classes, whose one score is the log odds of the second.
type Logistic struct{ Classes []uint16 }

// Baseline implements Loss.
func (l *Logistic) Baseline(weights []float64) []float64 {
	logs := logShares(l.Classes, 2, weights)
	return []float64{logs[1] - logs[0]}
}

// Derivatives implements Loss.
func (l *Logistic) Derivatives(gradients, hessians []float64, scores [][]float64, _, first int) {
	odds := gradients
	copy(odds, scores[0][first:])
	kernel.Exp(odds)
	classes, hessians := l.Classes[first:][:len(odds)], hessians[:len(odds)]
	for i := range odds {
		against := 1 / (1 + odds[i])
		probability := float64(odds[i] * against)
		gradients[i], hessians[i] = probability-float64(classes[i]), probability*against
	}
}

// logShares returns the logarithm of each class's share of the weight. A class without weight gets a tiny share.
func logShares(classes []uint16, count int, weights []float64) []float64 {
	shares, total := make([]float64, count), 0.0
	for row, class := range classes {
		shares[class] += weightOf(weights, row)
		total += weightOf(weights, row)
	}
	for class, weight := range shares {
		shares[class] = portable.Log(max(weight/total, 1e-15))
	}
	return shares
}
