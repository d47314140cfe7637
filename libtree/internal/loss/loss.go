// Package loss registers the built-in losses of gradient boosting.
package loss

import (
	"strconv"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/plugin"
)

// A BlockStarter is a plugin.RoundStarter whose work can be shared out by rows.
type BlockStarter interface {
	BeginBlock(scores [][]float64, first, last int)
}

func init() {
	for name, maker := range map[string]plugin.Maker[plugin.Loss]{
		"log_loss":       newLogLoss,
		"squared_error":  regression(func(fit *plugin.Fit) (plugin.Loss, error) { return squared{fit}, nil }),
		"absolute_error": regression(func(fit *plugin.Fit) (plugin.Loss, error) { return pinball{fit, 0.5}, nil }),
		"quantile":       regression(func(fit *plugin.Fit) (plugin.Loss, error) { return pinball{fit, number(fit, "quantile")}, nil }),
		"huber":          regression(func(fit *plugin.Fit) (plugin.Loss, error) { return &huber{Fit: fit, alpha: number(fit, "alpha")}, nil }),
		"poisson":        regression(func(fit *plugin.Fit) (plugin.Loss, error) { return newTweedie(fit, "poisson", 1) }),
		"gamma":          regression(func(fit *plugin.Fit) (plugin.Loss, error) { return newTweedie(fit, "gamma", 2) }),
		"tweedie":        regression(func(fit *plugin.Fit) (plugin.Loss, error) { return newTweedie(fit, "tweedie", number(fit, "power")) }),
	} {
		_ = plugin.Losses().Register(name, maker) // fails only if the program has put its own in this one's place
	}
}

// Standard returns squared error or log loss, whichever suits the fit.
func Standard(fit *plugin.Fit) interface {
	plugin.Loss
	plugin.Valuer
} {
	switch fit.Classes {
	case 0:
		return squared{fit}
	case 2:
		return logistic{fit}
	default:
		return &softmax{Fit: fit}
	}
}

func newLogLoss(fit *plugin.Fit) (plugin.Loss, error) {
	if fit.Classes == 0 {
		return nil, fault.Invalid("the loss log_loss is for classification, not regression")
	}
	loss := Standard(fit)
	if s, ok := loss.(*softmax); ok {
		s.logTotals = make([]float64, len(fit.Labels))
	}
	return loss, nil
}

func regression(maker plugin.Maker[plugin.Loss]) plugin.Maker[plugin.Loss] {
	return func(fit *plugin.Fit) (plugin.Loss, error) {
		if fit.Classes > 0 {
			return nil, fault.Invalid("the loss %s is for regression; classification takes log_loss", fit.Params["loss"])
		}
		return maker(fit)
	}
}

// number reads a parameter, which has been checked already.
func number(fit *plugin.Fit, name string) float64 {
	value, _ := strconv.ParseFloat(fit.Params[name], 64)
	return value
}
