package learn_test

import (
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree"
)

// A problem is a table with labels, in the plainest form.
type problem struct {
	x               [][]float64
	labels, weights []float64
	classes         int // 0 in regression
}

// shape says what newProblem makes.
type shape struct {
	rows, columns, classes int
	levels                 int // distinct values in a column; 0 for continuous ones
	missing                float64
	weighted               bool
}

// newProblem makes labels that depend on the first three columns, with noise. The last column holds five categories.
func newProblem(seed uint64, s shape) *problem {
	random := rand.New(rand.NewPCG(seed, 1))
	p := &problem{classes: s.classes}
	for i := range s.rows {
		row := make([]float64, s.columns)
		for column := range row {
			if row[column] = float64(random.Float32()); s.levels > 0 {
				row[column] = float64(float32(random.IntN(s.levels)) / float32(s.levels))
			}
		}
		category := random.IntN(5)
		row[s.columns-1] = float64(10 * category)
		label := math.Sin(5*row[0]) + 2*row[1]*row[2] + float64(category%2)/2 + random.NormFloat64()/10
		if s.classes > 0 {
			label = float64(max(0, min(s.classes-1, int((label+0.5)/2.5*float64(s.classes)))))
		}
		if i < s.classes {
			label = float64(i)
		}
		for column := range row {
			if random.Float64() < s.missing {
				row[column] = math.NaN()
			}
		}
		p.x, p.labels = append(p.x, row), append(p.labels, label)
		if s.weighted {
			p.weights = append(p.weights, 0.2+2*random.Float64())
		}
	}
	return p
}

func (p *problem) weight(row int) float64 {
	if p.weights == nil {
		return 1
	}
	return p.weights[row]
}

func (p *problem) allRows() []int {
	rows := make([]int, len(p.x))
	for i := range rows {
		rows[i] = i
	}
	return rows
}

func (p *problem) matrix(t require.TestingT) libtree.Matrix {
	matrix, err := libtree.Dense(slices.Concat(p.x...), len(p.x), len(p.x[0]))
	require.NoError(t, err)
	return matrix
}

func (p *problem) data(t require.TestingT) libtree.Data {
	return libtree.Data{Features: p.matrix(t), Labels: p.labels, Weights: p.weights}
}

func (p *problem) config(learner libtree.Learner, params libtree.Params) libtree.Config {
	config := libtree.Config{Learner: learner, Params: params}
	if p.classes > 0 {
		config.Task = libtree.Classification
	}
	return config
}

func (p *problem) train(t require.TestingT, learner libtree.Learner, params libtree.Params) *libtree.Model {
	return train(t, p.data(t), p.config(learner, params))
}

func train(t require.TestingT, data libtree.Data, config libtree.Config) *libtree.Model {
	model, err := libtree.Train(context.Background(), data, config)
	require.NoError(t, err)
	return model
}

func (p *problem) predict(t require.TestingT, model *libtree.Model, output libtree.Output) []float64 {
	values := make([]float64, len(p.x)*model.Width(output))
	require.NoError(t, model.Predict(context.Background(), p.matrix(t), output, values, 0))
	return values
}

// rmse compares the predictions of some rows, or of all, with their labels.
func (p *problem) rmse(predictions []float64, rows []int) float64 {
	if rows == nil {
		rows = p.allRows()
	}
	squares := sumOver(rows, func(row int) float64 { return square(predictions[row] - p.labels[row]) })
	return math.Sqrt(squares / float64(len(rows)))
}

// slow leaves a test out of the short run, which is the one under the race detector.
func slow(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow for a short run")
	}
}

func square(x float64) float64 { return x * x }

func bytesOf(t require.TestingT, model *libtree.Model) []byte {
	data, err := model.MarshalBinary()
	require.NoError(t, err)
	return data
}

func with(params libtree.Params, name string, value any) libtree.Params {
	params = maps.Clone(params)
	params[name] = value
	return params
}

// A family is a learner with parameters that keep it quick.
type family struct {
	name    string
	learner libtree.Learner
	params  libtree.Params
}

var families = []family{
	{"tree", libtree.DecisionTree, libtree.Params{"min_samples_leaf": 5}},
	{"forest", libtree.RandomForest, libtree.Params{"n_estimators": 7, "max_features": 0.5}},
	{"boosting", libtree.GradientBoosting, libtree.Params{"n_estimators": 20, "learning_rate": 0.3, "max_leaf_nodes": 31}},
}
