package learn_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree"
)

func TestAWarmStartEqualsOneFit(t *testing.T) {
	for _, classes := range []int{0, 3} {
		p := newProblem(1, shape{rows: 500, columns: 4, classes: classes, missing: 0.05})
		for _, f := range families[1:] {
			params := with(with(f.params, "n_estimators", 6), "categorical_features", []int{3})
			if f.learner == libtree.GradientBoosting {
				params["subsample"] = 0.7
			}
			config := p.config(f.learner, params)
			config.Start = p.train(t, f.learner, with(params, "n_estimators", 2))
			assert.Equal(t, bytesOf(t, p.train(t, f.learner, params)), bytesOf(t, train(t, p.data(t), config)), f.name)

			config.Params = with(params, "n_estimators", 1)
			_, err := libtree.Train(t.Context(), p.data(t), config)
			require.ErrorContains(t, err, "has 2 already")
		}
	}
}

func TestClassWeightsAreRowWeights(t *testing.T) {
	p := newProblem(1, shape{rows: 400, columns: 4, classes: 2})
	ones := sumOver(p.allRows(), func(row int) float64 { return p.labels[row] })
	for _, f := range families {
		for given, factors := range map[string][2]float64{"1:3": {1, 3}, "balanced": {200 / (400 - ones), 200 / ones}} {
			weighted := &problem{x: p.x, labels: p.labels, classes: 2}
			for _, label := range p.labels {
				weighted.weights = append(weighted.weights, factors[int(label)])
			}
			assert.Equal(t,
				p.predict(t, weighted.train(t, f.learner, f.params), libtree.RawScores),
				p.predict(t, p.train(t, f.learner, with(f.params, "class_weight", given)), libtree.RawScores), f.name)
		}
	}
}

func TestMonotonicConstraintsHoldEverywhere(t *testing.T) {
	slow(t)
	cases := []struct {
		family
		classes int
	}{
		{families[0], 0}, {families[1], 0}, {families[2], 0}, {families[0], 2}, {families[1], 2}, {families[2], 2},
		{family{"entropy", libtree.RandomForest, with(families[1].params, "criterion", "entropy")}, 2},
		{family{"median", libtree.GradientBoosting, with(families[2].params, "loss", "absolute_error")}, 0},
	}
	for _, c := range cases {
		p := newProblem(1, shape{rows: 1500, columns: 4, classes: c.classes, missing: 0.05})
		model := p.train(t, c.learner, with(c.params, "monotonic_cst", map[int]int{0: -1, 1: 1}))
		for column, direction := range []float64{-1, 1} {
			grid := &problem{}
			for _, row := range p.x[:40] {
				for step := range 50 {
					grid.x = append(grid.x, slices.Clone(row))
					grid.x[len(grid.x)-1][column] = float64(step) / 49
				}
			}
			scores, width, moves := grid.predict(t, model, libtree.RawScores), model.Width(libtree.RawScores), 0
			for i := range grid.x {
				if i%50 > 0 {
					change := direction * (scores[(i+1)*width-1] - scores[i*width-1])
					require.GreaterOrEqual(t, change, 0.0, "%s, %d classes", c.name, c.classes)
					moves += int(math.Ceil(min(change, 1)))
				}
			}
			assert.Greater(t, moves, 10, c.name)
		}
	}
}

func TestOutOfBagEstimatesTheTestError(t *testing.T) {
	slow(t)
	s := shape{rows: 3000, columns: 4}
	p, test := newProblem(1, s), newProblem(2, s)
	model := p.train(t, libtree.RandomForest, libtree.Params{"n_estimators": 60, "max_samples": 0.8, "random_state": 3})
	predictions, r2, err := model.OutOfBag(t.Context(), p.data(t), 0)
	require.NoError(t, err)
	assert.InEpsilon(t, test.rmse(test.predict(t, model, libtree.Predictions), nil), p.rmse(predictions, nil), 0.06)
	mean := slices.Repeat(p.oracleLeafValues(p.allRows()), len(p.x))
	assert.InDelta(t, 1-math.Pow(p.rmse(predictions, nil)/p.rmse(mean, nil), 2), r2, 1e-9)

	// A lone tree fits the rows that it drew, and has no out-of-bag prediction for just those.
	lone := p.train(t, libtree.RandomForest, libtree.Params{"n_estimators": 1})
	predictions, _, err = lone.OutOfBag(t.Context(), p.data(t), 0)
	require.NoError(t, err)
	for row, fitted := range p.predict(t, lone, libtree.Predictions) {
		require.Equal(t, fitted == p.labels[row], math.IsNaN(predictions[row]))
	}
}

// textFrame has a number, a text with a real effect, and a text that is different in every row. Codes follow first appearance.
func textFrame(t *testing.T, seed uint64, rows int) (libtree.Matrix, *problem) {
	random, p := rand.New(rand.NewPCG(seed, 0)), &problem{x: make([][]float64, rows)}
	var (
		numbers        []float64
		codes, ids     []int32
		texts, idTexts []string
	)
	for row := range rows {
		shop, number := random.IntN(600), random.Float64()
		text := fmt.Sprint("shop ", shop)
		if !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
		numbers, codes = append(numbers, number), append(codes, int32(slices.Index(texts, text)))
		ids, idTexts = append(ids, int32(row)), append(idTexts, fmt.Sprint(seed, "-", row))
		p.labels = append(p.labels, 2*number+float64(shop%3)+random.NormFloat64()/2)
	}
	frame, err := libtree.Frame(libtree.TextColumn("id", ids, idTexts), libtree.NumberColumn("size", numbers), libtree.TextColumn("shop", codes, texts))
	require.NoError(t, err)
	return frame, p
}

func TestManyValuedTextsHelpAndIdentifiersDoNoHarm(t *testing.T) {
	slow(t)
	frame, p := textFrame(t, 1, 6000)
	testFrame, test := textFrame(t, 2, 2000)
	for _, learner := range []libtree.Learner{libtree.RandomForest, libtree.GradientBoosting} {
		model := train(t, libtree.Data{Features: frame, Labels: p.labels}, libtree.Config{Learner: learner})
		predictions := make([]float64, len(test.labels))
		require.NoError(t, model.Predict(t.Context(), testFrame, libtree.Predictions, predictions, 0))
		// The noise alone is 0.5, and without the shop the error would be 0.96.
		assert.Less(t, test.rmse(predictions, nil), 0.62)
		assert.Equal(t, []string{"id", "size", "shop"}, model.FeatureNames())
		assert.True(t, slices.IsSorted(model.CategoryNames(2)))
	}
}
