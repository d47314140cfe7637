package spark

import (
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/crmath"
)

// A loss is one of those of Spark's gradient-boosted trees. The labels of a classifier are -1 and 1.
type loss struct {
	value    func(label, score float64) float64
	residual func(label, score float64) float64 // the negative gradient, to which the next tree is fitted
}

var (
	squaredLoss = loss{
		value:    func(label, score float64) float64 { return float64((label - score) * (label - score)) },
		residual: func(label, score float64) float64 { return 2 * (label - score) },
	}
	absoluteLoss = loss{
		value: func(label, score float64) float64 { return math.Abs(label - score) },
		residual: func(label, score float64) float64 {
			if label-score < 0 {
				return -1
			}
			return 1
		},
	}
	logisticLoss = loss{
		value: func(label, score float64) float64 {
			x := -float64(2 * label * score)
			return float64(2 * (max(x, 0) + crmath.Log1p(crmath.Exp(-math.Abs(x)))))
		},
		residual: func(label, score float64) float64 { return 4 * label / (1 + crmath.Exp(2*label*score)) },
	}
)

// losses has each loss under its names in ml and in mllib.
var losses = map[string]loss{
	"squared": squaredLoss, "leastSquaresError": squaredLoss,
	"absolute": absoluteLoss, "leastAbsoluteError": absoluteLoss,
	"logistic": logisticLoss, "logLoss": logisticLoss,
}
