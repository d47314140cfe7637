package loss

import (
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/portable"
	"github.com/libtree-ml/libtree/libtree/plugin"
)

func labelQuantile(fit *plugin.Fit, share float64) float64 {
	return quantile(slices.Clone(fit.Labels), slices.Clone(fit.Weights), share)
}

// quantile returns the least value at or below which lies the given share of the weight. Nil weights are all 1.
// It reorders values and weights alike, and takes linear time.
func quantile(values, weights []float64, share float64) float64 {
	rows := plugin.Fit{Weights: weights}
	swap := func(i, j int) {
		if values[i], values[j] = values[j], values[i]; weights != nil {
			weights[i], weights[j] = weights[j], weights[i]
		}
	}
	var wanted float64
	for i := range values {
		wanted += rows.Weight(i)
	}
	wanted = float64(wanted * share)

	for first, last := 0, len(values); ; {
		// Partition into those below the pivot, [first, low), those equal, [low, high), and those above.
		pivot := values[first+portable.Key(first).Child(last).Below(last-first)]
		low, high := first, last
		var below, equal float64
		for i := first; i < high; {
			switch {
			case values[i] < pivot:
				below += rows.Weight(i)
				swap(i, low)
				i, low = i+1, low+1
			case values[i] > pivot:
				high--
				swap(i, high)
			default:
				equal += rows.Weight(i)
				i++
			}
		}
		switch {
		case wanted <= below && low > first:
			last = low
		case wanted <= below+equal || high == last:
			return pivot
		default:
			first, wanted = high, wanted-(below+equal)
		}
	}
}
