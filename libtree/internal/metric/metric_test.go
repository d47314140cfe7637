package metric

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree/plugin"
)

func TestMetricsOnWorkedExamples(t *testing.T) {
	classes := &plugin.Fit{Labels: []float64{0, 1, 1, 0}, Weights: []float64{1, 2, 1, 4}, Classes: 2}
	probabilities := []float64{0.75, 0.25, 0.75, 0.25, 0.125, 0.875, 0.875, 0.125}
	values := &plugin.Fit{Labels: []float64{1, 2, 6}}
	for name, want := range map[string]float64{
		"accuracy":                    6.0 / 8,
		"roc_auc":                     (2*4 + 2*0.5 + 5) / 15,
		"neg_log_loss":                (math.Log(0.75) + 2*math.Log(0.25) + 5*math.Log(0.875)) / 8,
		"r2":                          1 - 5.0/14,
		"neg_mean_squared_error":      -5.0 / 3,
		"neg_root_mean_squared_error": -math.Sqrt(5.0 / 3),
		"neg_mean_absolute_error":     -1,
	} {
		rows, predictions := classes, probabilities
		metric, err := plugin.Metrics().Make(name, rows)
		if err != nil {
			rows, predictions = values, []float64{2, 2, 4}
			metric, err = plugin.Metrics().Make(name, rows)
		}
		require.NoError(t, err)
		got, err := metric.Score(rows, predictions)
		require.NoError(t, err)
		assert.InDelta(t, want, got, 1e-15, name)
	}
}
