package learn_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree"
)

// twoGroups has a skewed label whose scale is 1 in group 0 and 5 in group 1. Rows alternate between them.
func twoGroups(unit float64) *problem {
	random, p := rand.New(rand.NewPCG(1, 2)), &problem{}
	for row := range 2002 {
		p.x, p.labels = append(p.x, []float64{float64(row % 2)}), append(p.labels, unit*float64(1+4*(row%2))*random.ExpFloat64())
	}
	return p
}

func TestEachLossFindsItsOwnStatistic(t *testing.T) {
	slow(t)
	mean := func(sorted []float64) float64 {
		return sumOver((&problem{x: make([][]float64, len(sorted))}).allRows(), func(i int) float64 { return sorted[i] }) / float64(len(sorted))
	}
	cases := []struct {
		params libtree.Params
		want   func(sorted []float64) float64
	}{
		{libtree.Params{"loss": "squared_error"}, mean},
		{libtree.Params{"loss": "poisson"}, mean},
		{libtree.Params{"loss": "gamma"}, mean},
		{libtree.Params{"loss": "tweedie", "power": 1.3}, mean},
		{libtree.Params{"loss": "absolute_error"}, func(sorted []float64) float64 { return sorted[500] }},
		{libtree.Params{"loss": "quantile", "quantile": 0.9}, func(sorted []float64) float64 { return sorted[900] }},
	}
	for _, unit := range []float64{1, 1e-9, 1e12} {
		p := twoGroups(unit)
		for _, c := range cases {
			model := p.train(t, libtree.GradientBoosting, with(with(c.params, "n_estimators", 60), "learning_rate", 0.5))
			for group, got := range p.predict(t, model, libtree.Predictions)[:2] {
				var labels []float64
				for row := group; row < len(p.x); row += 2 {
					labels = append(labels, p.labels[row])
				}
				slices.Sort(labels)
				assert.InEpsilon(t, c.want(labels), got, 1e-3, "%v in units of %g", c.params, unit)
			}
		}
	}
}

func TestHuberShrugsOffOutliers(t *testing.T) {
	slow(t)
	s := shape{rows: 3000, columns: 4}
	p, test := newProblem(1, s), newProblem(2, s)
	for row := 0; row < len(p.x); row += 30 {
		p.labels[row] += 1000
	}
	rmse := func(loss string) float64 {
		model := p.train(t, libtree.GradientBoosting, libtree.Params{"loss": loss, "n_estimators": 60})
		return test.rmse(test.predict(t, model, libtree.Predictions), nil)
	}
	assert.Less(t, rmse("huber"), 0.25)
	assert.Greater(t, rmse("squared_error"), 10.0)
}

func TestLossesRefuseWhatTheyCannotFit(t *testing.T) {
	p := &problem{x: [][]float64{{0}, {1}}}
	for message, c := range map[string]struct {
		loss   string
		labels []float64
	}{
		"row 1 is -1":         {"poisson", []float64{1, -1}},
		"row 0 is 0":          {"gamma", []float64{0, 1}},
		"every label is zero": {"tweedie", []float64{0, 0}},
		"for classification":  {"log_loss", []float64{0, 1}},
	} {
		p.labels = c.labels
		_, err := libtree.Train(t.Context(), p.data(t), p.config(libtree.GradientBoosting, libtree.Params{"loss": c.loss}))
		assert.ErrorContains(t, err, message)
	}
}

func TestEarlyStoppingKeepsTheBestRound(t *testing.T) {
	for _, classes := range []int{0, 2, 3} {
		s := shape{rows: 400, columns: 4, classes: classes, weighted: true}
		p, held := newProblem(1, s), newProblem(2, s)
		held.x[0][3] = 999 // a category that training lacks
		data, holdout := p.data(t), held.data(t)
		data.Holdout = &holdout
		params := libtree.Params{"n_estimators": 500, "learning_rate": 0.5, "min_samples_leaf": 2, "n_iter_no_change": 7, "categorical_features": "3"}
		model := train(t, data, p.config(libtree.GradientBoosting, params))

		training, validation := model.History()
		rounds := model.NumTrees() / model.Width(libtree.RawScores)
		require.Len(t, validation, 1+rounds+7)
		assert.Len(t, training, len(validation))
		assert.Equal(t, rounds, slices.Index(validation, slices.Max(validation)))
		assert.InEpsilon(t, -held.meanLoss(t, model), validation[rounds], 1e-9)

		plain := p.train(t, libtree.GradientBoosting, with(params, "n_estimators", rounds))
		assert.Equal(t, held.predict(t, plain, libtree.RawScores), held.predict(t, model, libtree.RawScores))
	}
}

// meanLoss is log loss, or half the squared error.
func (p *problem) meanLoss(t *testing.T, model *libtree.Model) float64 {
	values := p.predict(t, model, map[bool]libtree.Output{false: libtree.Predictions, true: libtree.Probabilities}[p.classes > 0])
	return sumOver(p.allRows(), func(row int) float64 {
		if p.classes == 0 {
			return p.weight(row) * square(values[row]-p.labels[row]) / 2
		}
		return p.weight(row) * -math.Log(values[row*p.classes+int(p.labels[row])])
	}) / sumOver(p.allRows(), p.weight)
}

func TestEarlyStoppingOnAShare(t *testing.T) {
	p := newProblem(1, shape{rows: 1000, columns: 4, classes: 2})
	params := libtree.Params{"n_estimators": 1000, "early_stopping": true, "validation_fraction": 0.2, "scoring": "roc_auc", "subsample": 0.5}
	model := p.train(t, libtree.GradientBoosting, params)
	_, validation := model.History()
	assert.Less(t, model.NumTrees(), 200)
	assert.Equal(t, 0.5, validation[0])
	assert.Greater(t, validation[model.NumTrees()], 0.97)
}

func TestStagesAreTheShorterModels(t *testing.T) {
	for _, classes := range []int{0, 2, 3} {
		p := newProblem(1, shape{rows: 300, columns: 4, classes: classes})
		model := p.train(t, libtree.GradientBoosting, libtree.Params{"n_estimators": 4})
		var rounds int
		for stage, err := range model.Stages(t.Context(), p.matrix(t), libtree.Predictions, 0) {
			require.NoError(t, err)
			rounds++
			assert.Equal(t, p.predict(t, p.train(t, libtree.GradientBoosting, libtree.Params{"n_estimators": rounds}), libtree.Predictions), stage)
		}
		assert.Equal(t, 4, rounds)
	}
}
