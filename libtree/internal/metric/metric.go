// Package metric registers the built-in metrics, under scikit-learn's names.
package metric

import (
	"cmp"
	"math"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/loss"
	"github.com/libtree-ml/libtree/libtree/internal/portable"
	"github.com/libtree-ml/libtree/libtree/plugin"
)

type score func(rows *plugin.Fit, predictions []float64) float64

func init() {
	regression := func(classes int) bool { return classes == 0 }
	classification := func(classes int) bool { return classes > 0 }
	register("accuracy", Accuracy, "classification", classification)
	register("neg_log_loss", negLogLoss, "classification", classification)
	register("roc_auc", areaUnderROC, "two classes", func(classes int) bool { return classes == 2 })
	register("r2", R2, "regression", regression)
	register("neg_mean_squared_error", negSquaredError, "regression", regression)
	register("neg_root_mean_squared_error", func(rows *plugin.Fit, predictions []float64) float64 {
		return -math.Sqrt(-negSquaredError(rows, predictions))
	}, "regression", regression)
	register("neg_mean_absolute_error", func(rows *plugin.Fit, predictions []float64) float64 {
		return Mean(rows, func(row int) float64 { return -math.Abs(predictions[row] - rows.Labels[row]) })
	}, "regression", regression)
}

func register(name string, s score, purpose string, suits func(classes int) bool) {
	// Registering fails only if the program has put its own metric in this one's place.
	_ = plugin.Metrics().Register(name, func(fit *plugin.Fit) (plugin.Metric, error) {
		if !suits(fit.Classes) {
			return nil, fault.Invalid("the metric %s is only for %s", name, purpose)
		}
		return plugin.MetricFunc(func(rows *plugin.Fit, predictions []float64) (float64, error) { return s(rows, predictions), nil }), nil
	})
}

// Mean is the weighted mean of a term for each row.
func Mean(rows *plugin.Fit, term func(row int) float64) float64 {
	var sum, total float64
	for row := range rows.Labels {
		if weight := rows.Weight(row); weight > 0 {
			sum, total = sum+float64(weight*term(row)), total+weight
		}
	}
	return sum / total
}

// Accuracy is the share of the weight whose likeliest class is the right one.
func Accuracy(rows *plugin.Fit, probabilities []float64) float64 {
	return Mean(rows, func(row int) float64 {
		ofRow := probabilities[row*rows.Classes:][:rows.Classes]
		if slices.Index(ofRow, slices.Max(ofRow)) == int(rows.Labels[row]) {
			return 1
		}
		return 0
	})
}

// R2 is the share of the labels' variance that the predictions explain. If there is none, it is 1 for exact predictions and
// otherwise 0.
func R2(rows *plugin.Fit, predictions []float64) float64 {
	mean, unexplained := loss.Mean(rows), -negSquaredError(rows, predictions)
	switch variance := Mean(rows, func(row int) float64 { return square(rows.Labels[row] - mean) }); {
	case unexplained == 0:
		return 1
	case variance == 0:
		return 0
	default:
		return 1 - unexplained/variance
	}
}

func negSquaredError(rows *plugin.Fit, predictions []float64) float64 {
	return -Mean(rows, func(row int) float64 { return square(predictions[row] - rows.Labels[row]) })
}

func square(x float64) float64 { return float64(x * x) }

func negLogLoss(rows *plugin.Fit, probabilities []float64) float64 {
	return Mean(rows, func(row int) float64 {
		return portable.Log(max(probabilities[row*rows.Classes+int(rows.Labels[row])], 0x1p-52))
	})
}

// areaUnderROC is the chance that a row of the second class is ranked above one of the first. A tie counts half.
func areaUnderROC(rows *plugin.Fit, probabilities []float64) float64 {
	order := make([]int, len(rows.Labels))
	for row := range order {
		order[row] = row
	}
	rank := func(row int) float64 { return probabilities[2*row+1] }
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b)) })

	var (
		area        float64
		below, tied [2]float64 // weights by class
	)
	for i, row := range order {
		tied[int(rows.Labels[row])] += rows.Weight(row)
		if i+1 == len(order) || rank(order[i+1]) != rank(row) {
			area += float64(tied[1] * (below[0] + float64(tied[0]/2)))
			below, tied = [2]float64{below[0] + tied[0], below[1] + tied[1]}, [2]float64{}
		}
	}
	if below[0] == 0 || below[1] == 0 {
		return 0.5
	}
	return area / below[0] / below[1]
}
