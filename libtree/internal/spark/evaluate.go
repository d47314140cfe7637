package spark

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/libtree-ml/libtree/libtree/internal/dataset"
	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/predict"
)

// EvaluateEachIteration returns the weighted mean loss of the first tree, of the first two, and so on. The table has the
// model's features in the model's order. The skipped rows, which ascend, do not count.
func EvaluateEachIteration(ctx context.Context, m *model.Model, data *dataset.Set, skipped []int, lossName string) ([]float64, error) {
	if m.Learner != model.GradientBoosting || m.Rules == model.Native {
		return nil, fault.Invalid("only gradient-boosted trees under Spark's rules can be evaluated at each iteration")
	}
	loss, err := lossOf(m, lossName)
	if err != nil {
		return nil, err
	}
	labels, err := labelsOf(m, data)
	if err != nil {
		return nil, err
	}
	var (
		predictor      = predict.New(m)
		values         = make([]float64, data.Table.Columns())
		leaves, totals = make([]float64, len(m.Trees)), make([]float64, len(m.Trees))
		weight         float64
	)
	for row, target := range boostingTargets(labels, m.Task) {
		if _, skip := slices.BinarySearch(skipped, row); skip {
			continue
		}
		data.Table.ReadRow(values, row, 0)
		if err := cmp.Or(ctx.Err(), predictor.Row(values, predict.Leaves, leaves)); err != nil {
			return nil, err
		}
		var score float64
		for i, leaf := range leaves {
			score += m.Trees[i].Values[int(leaf)]
			totals[i] += float64(loss.value(target, score) * data.Weight(row))
		}
		weight += data.Weight(row)
	}
	if weight == 0 {
		return nil, fault.Invalid("handleInvalid=skip leaves no row with any weight to evaluate")
	}
	for i := range totals {
		totals[i] /= weight
	}
	return totals, nil
}

// lossOf finds a loss by either of its names. Without a name it is the model's own, or the default where a folder of mllib's
// did not record that.
func lossOf(m *model.Model, name string) (loss, error) {
	fallback := [...]string{model.Regression: "squared", model.Classification: "logistic"}[m.Task]
	name = cmp.Or(name, m.Param("lossType"), m.Param("loss"), fallback)
	for known, found := range losses {
		if strings.EqualFold(known, name) {
			return found, nil
		}
	}
	return loss{}, fault.Invalid("loss is %q; it must be one of %s", name, strings.Join(slices.Sorted(maps.Keys(losses)), ", "))
}

// labelsOf numbers class labels as the model does.
func labelsOf(m *model.Model, data *dataset.Set) ([]float64, error) {
	if m.Task == model.Regression {
		return data.Labels, nil
	}
	labels := slices.Clone(data.Labels)
	for row, label := range labels {
		if index := int(label); m.ClassNames != nil && 0 <= index && index < len(data.ClassNames) {
			name := data.ClassNames[index]
			if labels[row] = float64(slices.Index(m.ClassNames, name)); labels[row] < 0 {
				return nil, fault.Invalid("the label of row %d is %.80q, but the model's classes are %q", row, name, m.ClassNames)
			}
		} else if label != 0 && label != 1 {
			return nil, fault.Invalid("the label of row %d is %v; it must be 0 or 1", row, label)
		}
	}
	return labels, nil
}
