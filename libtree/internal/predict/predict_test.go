package predict

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/model/modeltest"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

func dense[T table.Float](t require.TestingT, values []T, columns int) table.Table {
	rows, err := table.NewDense(values, len(values)/columns, columns, columns, 1)
	require.NoError(t, err)
	return rows
}

// requireEnginesAgree holds a batch against the plain walk, for every output that the model has.
func requireEnginesAgree(t require.TestingT, m *model.Model, rows table.Table, threads int) {
	p, row := New(m), make([]float64, rows.Columns())
	for output := range Leaves + 1 {
		width := p.Width(output)
		if width == 0 {
			continue
		}
		want, got := make([]float64, rows.Rows()*width), make([]float64, rows.Rows()*width)
		for r := range rows.Rows() {
			rows.ReadRow(row, r, 0)
			require.NoError(t, p.Row(row, output, want[r*width:]))
		}
		require.NoError(t, p.Batch(context.Background(), rows, output, got, threads))
		require.Equal(t, bitsOf(want), bitsOf(got), "output %d", output)
	}
}

func bitsOf(values []float64) []uint64 {
	bits := make([]uint64, len(values))
	for i, value := range values {
		bits[i] = math.Float64bits(value)
	}
	return bits
}

func TestBatchEqualsWalk(t *testing.T) {
	modeltest.Check(t, func(t *rapid.T) {
		values := modeltest.Rows(rapid.IntRange(0, 2*maxBlockRows+1).Draw(t, "rows"), rapid.Uint64().Draw(t, "rowSeed"))
		requireEnginesAgree(t, modeltest.Draw(t), dense(t, values, modeltest.Features), 0)
	})
}

func TestBatchEqualsWalkOnAnyTableAndThreads(t *testing.T) {
	const rows, columns = inlineWalks/3 + 1, modeltest.Features
	values := modeltest.Rows(rows, 1)
	var (
		narrow  []float32
		stored  []float64
		indices []int32
		starts  = []int64{0}
	)
	for i, value := range values {
		if narrow = append(narrow, float32(value)); value != 0 {
			stored, indices = append(stored, value), append(indices, int32(i%columns))
		}
		if i%columns == columns-1 {
			starts = append(starts, int64(len(stored)))
		}
	}
	sparse, err := table.NewSparse(stored, indices, starts, columns)
	require.NoError(t, err)
	byColumn, err := table.NewDense(values, rows, columns, 1, rows)
	require.NoError(t, err)

	m := modeltest.New(modeltest.Kind{Learner: model.GradientBoosting, Classes: 3}, 1)
	for _, rows := range []table.Table{dense(t, narrow, columns), sparse, byColumn} {
		requireEnginesAgree(t, m, rows, 1)
		requireEnginesAgree(t, m, rows, 4)
	}
}

func TestSplitSides(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for name, c := range map[string]struct {
		split       model.Split
		left, right []float64
	}{
		"numeric":        {model.Split{Threshold: 0.1}, []float64{0.1, -inf}, []float64{float64(float32(0.1)), inf, nan}},
		"missing left":   {model.Split{Threshold: -inf, Route: model.MissingLeft}, []float64{-inf, nan}, []float64{-math.MaxFloat64}},
		"set":            {model.Split{Route: model.SetRoute(0)}, []float64{-1, 7}, []float64{0, 1, 7.5, inf, nan}},
		"set or unknown": {model.Split{Route: model.SetRoute(0) | model.MissingLeft}, []float64{-1, 7, 1, 7.5, nan}, []float64{0}},
	} {
		m := modeltest.Chain(1)
		c.split.Left, c.split.Right = model.LeafNode(0), model.LeafNode(1)
		m.Trees[0].Splits[0], m.Trees[0].Sets, m.Features[0].Categories = c.split, []uint64{0b101}, []float64{-1, 0, 7}
		for leaf, values := range [][]float64{c.left, c.right} {
			for _, value := range values {
				assert.Equal(t, leaf, walk(m, &m.Trees[0], []float64{value}), "%s: %v", name, value)
			}
			requireEnginesAgree(t, m, dense(t, values, 1), 1)
		}
	}
}

func TestVeryDeepTree(t *testing.T) {
	values, got := []float64{0, 7, 200_000}, make([]float64, 3)
	require.NoError(t, New(modeltest.Chain(200_000)).Batch(t.Context(), dense(t, values, 1), Predictions, got, 0))
	assert.Equal(t, values, got)
}

func TestMoreClassesThanFitOnTheStack(t *testing.T) {
	m := modeltest.New(modeltest.Kind{Learner: model.RandomForest, Classes: stackScores + 1}, 1)
	requireEnginesAgree(t, m, dense(t, modeltest.Rows(20, 1), modeltest.Features), 1)
}

func TestBatchStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := New(modeltest.Chain(1)).Batch(ctx, dense(t, []float64{1}, 1), Predictions, make([]float64, 1), 0)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestBadCallsAreNamed(t *testing.T) {
	regressor, open := modeltest.Chain(1), modeltest.Chain(1)
	open.OpenWidth = true
	mllib := modeltest.New(modeltest.Kind{Rules: model.SparkMLlib, Classes: 2}, 1)
	one, two := make([]float64, 1), make([]float64, 2)
	for message, err := range map[string]error{
		"the data has 2 features, but the model was trained on 1": New(regressor).Row(two, Predictions, one),
		"the data has 0 features, but the model needs at least 1": New(open).Row(nil, Predictions, one),
		"needs room for 2 numbers (2 rows of 1), but has room for 1": New(regressor).Batch(
			t.Context(), dense(t, two, 1), Predictions, one, 0),
		"a regression model has no probabilities": New(regressor).Row(one, Probabilities, one),
		"an mllib model has no probabilities":     New(mllib).Row(modeltest.Rows(1, 1), Probabilities, two),
		"output 4 is none of":                     New(regressor).Row(one, 4, one),
	} {
		require.ErrorIs(t, err, fault.ErrInvalid, message)
		require.ErrorContains(t, err, message)
	}
	require.NoError(t, New(open).Row(two, Predictions, one))
}
