package libtree_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree"
)

func TestRandomSplitFollowsTheWeightsAndThePartitions(t *testing.T) {
	parts, err := libtree.RandomSplit([]int{4000, 0, 6000}, []float64{7, 0, 3}, 1)
	require.NoError(t, err)
	counts := map[int32]float64{}
	for _, part := range parts {
		counts[part]++
	}
	assert.InDeltaMapValues(t, map[int32]float64{0: 7000, 2: 3000}, counts, 150)

	whole, err := libtree.RandomSplit([]int{10_000}, []float64{0.7, 0, 0.3}, 1)
	require.NoError(t, err)
	assert.Equal(t, whole[:4000], parts[:4000])
	assert.NotEqual(t, whole[4000:], parts[4000:])

	_, err = libtree.RandomSplit([]int{-1}, []float64{1}, 1)
	assert.ErrorIs(t, err, libtree.ErrInvalid)
}

func TestEvaluateEachIterationIsTheLossOfShorterModels(t *testing.T) {
	const rows, rounds = 200, 4
	random := rand.New(rand.NewPCG(1, 2))
	data, values := libtree.Data{}, make([]float64, rows)
	for row := range values {
		values[row] = random.Float64()
		data.Labels, data.Weights = append(data.Labels, math.Round(values[row]*random.Float64())), append(data.Weights, random.Float64())
	}
	data.Features, _ = libtree.Dense(values, rows, 1)
	train := func(rounds int) *libtree.Model {
		m, err := libtree.Train(t.Context(), data, libtree.Config{
			Learner: libtree.GradientBoosting, Task: libtree.Classification, Rules: libtree.SparkMLlib,
			Params: libtree.Params{"numIterations": rounds, "loss": "leastAbsoluteError"},
		})
		require.NoError(t, err)
		return m
	}
	full := train(rounds)
	for name, loss := range map[string]func(label, margin float64) float64{
		"":        func(label, margin float64) float64 { return math.Abs(label - margin) },
		"Squared": func(label, margin float64) float64 { return (label - margin) * (label - margin) },
		"logLoss": func(label, margin float64) float64 { return 2 * math.Log1p(math.Exp(-2*label*margin)) },
	} {
		got, err := full.EvaluateEachIteration(t.Context(), data, name)
		require.NoError(t, err)
		require.Len(t, got, rounds)
		for i := range got {
			margins := make([]float64, rows)
			require.NoError(t, train(i+1).Predict(t.Context(), data.Features, libtree.RawScores, margins, 1))
			var total, weight float64
			for row, margin := range margins {
				total, weight = total+data.Weights[row]*loss(2*data.Labels[row]-1, margin), weight+data.Weights[row]
			}
			assert.InEpsilon(t, total/weight, got[i], 1e-12, name)
		}
	}

	mislabelled := data
	mislabelled.Labels = slices.Repeat([]float64{2}, rows)
	_, err := full.EvaluateEachIteration(t.Context(), mislabelled, "")
	require.ErrorContains(t, err, "the label of row 0 is 2")
	_, err = full.EvaluateEachIteration(t.Context(), data, "huber")
	require.ErrorContains(t, err, `loss is "huber"`)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = full.EvaluateEachIteration(cancelled, data, "")
	require.ErrorIs(t, err, context.Canceled)

	tree, err := libtree.Train(t.Context(), data, libtree.Config{Rules: libtree.SparkML})
	require.NoError(t, err)
	_, err = tree.EvaluateEachIteration(t.Context(), data, "")
	require.ErrorContains(t, err, "only gradient-boosted trees")
}
