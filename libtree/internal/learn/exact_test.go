package learn_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/libtree-ml/libtree/libtree"
	"github.com/libtree-ml/libtree/libtree/internal/model/modeltest"
)

// drawProblem always draws weights, since without them different splits tie and either is right.
func drawProblem(t *rapid.T) (*problem, oracle, libtree.Params) {
	p := newProblem(rapid.Uint64().Draw(t, "seed"), shape{
		rows:     rapid.IntRange(10, 120).Draw(t, "rows"),
		columns:  4,
		classes:  rapid.SampledFrom([]int{0, 2, 3, 5}).Draw(t, "classes"),
		levels:   rapid.SampledFrom([]int{2, 7, 40}).Draw(t, "levels"),
		missing:  rapid.SampledFrom([]float64{0, 0.2}).Draw(t, "missing"),
		weighted: true,
	})
	o := oracle{
		x: p.x, categorical: -1,
		maxDepth:  rapid.IntRange(1, 5).Draw(t, "depth"),
		maxLeaves: rapid.IntRange(2, 20).Draw(t, "leaves"),
		minRows:   rapid.SampledFrom([]int{1, 1, 2, 7}).Draw(t, "minRows"),
	}
	return p, o, libtree.Params{"max_depth": o.maxDepth, "max_leaf_nodes": o.maxLeaves, "min_samples_leaf": o.minRows}
}

func TestTreesEqualTheOracle(t *testing.T) {
	modeltest.Check(t, func(t *rapid.T) {
		p, o, params := drawProblem(t)
		criterion := "squared_error"
		if p.classes > 0 {
			criterion = rapid.SampledFrom([]string{"gini", "entropy"}).Draw(t, "criterion")
		}
		// Sorting categories is sure to find the best set only for one output, and with no limit on the sides.
		if p.classes <= 2 && o.minRows == 1 {
			o.categorical, params["categorical_features"] = 3, []int{3}
		}
		model := p.train(t, libtree.DecisionTree, with(params, "criterion", criterion))
		require.InDeltaSlice(t, slices.Concat(p.oracleTree(o, criterion)...), p.predict(t, model, libtree.RawScores), 1e-9)
	})
}

// plainBoosting turns off all that the oracle does not do.
func plainBoosting(params libtree.Params, rounds int, rate, ridge float64) libtree.Params {
	params["n_estimators"], params["learning_rate"], params["l2_regularization"] = rounds, rate, ridge
	return params
}

func TestBoostingEqualsTheOracle(t *testing.T) {
	modeltest.Check(t, func(t *rapid.T) {
		p, o, params := drawProblem(t)
		ridge := rapid.SampledFrom([]float64{0.1, 1, 10}).Draw(t, "ridge")
		model := p.train(t, libtree.GradientBoosting, plainBoosting(params, 3, 0.3, ridge))
		require.InDeltaSlice(t, slices.Concat(p.oracleBoost(o, 3, 0.3, ridge)...), p.predict(t, model, libtree.RawScores), 1e-9)
	})
}

func TestHardNumbersTrainAsInFloat64(t *testing.T) {
	slow(t)
	cases := map[string]func(p *problem, row int){
		"labels offset by 1e9":     func(p *problem, row int) { p.labels[row] += 1e9 },
		"one outlier of 1e12":      func(p *problem, _ int) { p.labels[0] = 1e12 },
		"weights from 1e-6 to 1e6": func(p *problem, row int) { p.weights[row] = math.Pow(10, float64(row%13-6)) },
	}
	for name, change := range cases {
		t.Run(name, func(t *testing.T) {
			p := newProblem(1, shape{rows: 600, columns: 4, levels: 12, weighted: true})
			for row := range p.x {
				change(p, row)
			}
			loss := func(predictions []float64) float64 {
				return sumOver(p.allRows()[1:], func(row int) float64 { return p.weight(row) * square(predictions[row]-p.labels[row]) })
			}
			o := oracle{x: p.x, categorical: -1, maxDepth: 8, maxLeaves: 30, minRows: 1}
			params := libtree.Params{"max_depth": 8, "max_leaf_nodes": 30, "min_samples_leaf": 1}

			tree := p.predict(t, p.train(t, libtree.DecisionTree, params), libtree.RawScores)
			assert.LessOrEqual(t, loss(tree), 1.01*loss(slices.Concat(p.oracleTree(o, "squared_error")...)))
			boosted := p.predict(t, p.train(t, libtree.GradientBoosting, plainBoosting(params, 4, 1, 0)), libtree.RawScores)
			assert.LessOrEqual(t, loss(boosted), 1.01*loss(slices.Concat(p.oracleBoost(o, 4, 1, 0)...)))
		})
	}
}

func TestAClassOfOneIn100000(t *testing.T) {
	slow(t)
	p := &problem{classes: 2}
	for row := range 300_000 {
		p.x = append(p.x, []float64{float64(row % 4), float64(row % 5)})
		p.labels = append(p.labels, float64(1-min(1, row%100_000)))
	}
	o := oracle{x: p.x, categorical: -1, maxDepth: 2, maxLeaves: 3, minRows: 1}
	params := libtree.Params{"max_depth": 2, "max_leaf_nodes": 3, "min_samples_leaf": 1}
	boosted := p.train(t, libtree.GradientBoosting, plainBoosting(params, 3, 0.1, 0.01))
	assert.InDeltaSlice(t, slices.Concat(p.oracleBoost(o, 3, 0.1, 0.01)[:20]...), p.predict(t, boosted, libtree.RawScores)[:20], 1e-5)
	tree := p.train(t, libtree.DecisionTree, nil)
	assert.InEpsilon(t, 3.0/15_000, p.predict(t, tree, libtree.Probabilities)[1], 1e-12)
}

func TestTheLabelsUnitDoesNotMatter(t *testing.T) {
	slow(t)
	p := newProblem(2, shape{rows: 3000, columns: 5})
	for _, f := range families {
		want := p.rmse(p.predict(t, p.train(t, f.learner, f.params), libtree.Predictions), nil)
		for _, unit := range []struct{ factor, offset float64 }{{1e-9, 0}, {1e15, 0}, {1, 3e10}, {1e-90, 0}, {1e90, 0}} {
			changed := &problem{x: p.x}
			for _, label := range p.labels {
				changed.labels = append(changed.labels, label*unit.factor+unit.offset)
			}
			got := changed.rmse(changed.predict(t, changed.train(t, f.learner, f.params), libtree.Predictions), nil)
			assert.InEpsilon(t, want, got/unit.factor, 0.01, "%s, %+v", f.name, unit)
		}
	}
}
