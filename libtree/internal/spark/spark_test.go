package spark_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree"
	"github.com/libtree-ml/libtree/libtree/internal/modelfile"
	"github.com/libtree-ml/libtree/libtree/internal/sharedtest"
	"github.com/libtree-ml/libtree/libtree/libsvm"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func column(values ...float64) libtree.Matrix { return must(libtree.Dense(values, len(values), 1)) }

func classifier(learner libtree.Learner, rules libtree.Rules, params libtree.Params) libtree.Config {
	return libtree.Config{Learner: learner, Task: libtree.Classification, Rules: rules, Params: params}
}

func train(t *testing.T, data libtree.Data, config libtree.Config) *libtree.Model {
	m, err := libtree.Train(t.Context(), data, config)
	require.NoError(t, err)
	return m
}

func TestTheExamplesOfSparksDocumentation(t *testing.T) {
	data := libtree.Data{Features: column(0, 1, 2, 3), Labels: []float64{0, 0, 1, 1}, Partitions: []int{1, 1, 1, 1}}
	forest := train(t, data, classifier(libtree.RandomForest, libtree.SparkMLlib, libtree.Params{"numTrees": 3, "seed": 42}))
	const stump = "    If (feature 0 <= 1.5)\n     Predict: 0.0\n    Else (feature 0 > 1.5)\n     Predict: 1.0\n"
	assert.Equal(t, "TreeEnsembleModel classifier with 3 trees\n\n  Tree 0:\n    Predict: 1.0\n  Tree 1:\n"+stump+"  Tree 2:\n"+stump,
		forest.DebugString())

	var nodes int
	for _, tree := range train(t, data, classifier(libtree.GradientBoosting, libtree.SparkMLlib, libtree.Params{"numIterations": 10})).Trees() {
		nodes += tree.Nodes
	}
	assert.Equal(t, 30, nodes)

	data = libtree.Data{Features: column(1, 0), Labels: []float64{1, 0}}
	boosted, raw := train(t, data, classifier(libtree.GradientBoosting, libtree.SparkML, libtree.Params{"maxIter": 5})), make([]float64, 2)
	require.NoError(t, boosted.PredictRow([]float64{-1}, libtree.RawScores, raw))
	assert.InDeltaSlice(t, []float64{1.1697, -1.1697}, raw, 1e-4)
}

func TestTheTreeOfSparksSampleData(t *testing.T) {
	set := must(libsvm.Read(t.Context(), sharedtest.Path(t, "data", "sample_libsvm_data.txt"), 0))
	data := libtree.Data{Features: must(libtree.Sparse(set.Values, set.Indices, set.Starts, set.Columns)), Labels: set.Labels}
	trained := train(t, data, classifier(libtree.DecisionTree, libtree.SparkML, nil))
	root := must(modelfile.Unmarshal(must(trained.MarshalBinary()))).Trees[0].SparkRoot()
	assert.Equal(t, []any{434, 70.5, 0.47065454545454555}, []any{root.Feature, root.Threshold, root.Gain})
	assert.Equal(t, []any{100, 193.5}, []any{root.Left.Feature, root.Left.Threshold})
	assert.Equal(t, [][]float64{{43, 0}, {0, 1}, {0, 56}}, [][]float64{root.Left.Left.Stats, root.Left.Right.Stats, root.Right.Stats})
}

func TestThreadsDoNotChangeTheModel(t *testing.T) {
	const rows, columns = 12_000, 9
	random := rand.New(rand.NewPCG(3, 4))
	values, labels, weights := make([]float64, rows*columns), make([]float64, rows), make([]float64, rows)
	for i := range values {
		values[i] = random.NormFloat64()
	}
	for row := range labels {
		values[row*columns] = float64(random.IntN(4))
		labels[row], weights[row] = math.Round(math.Abs(math.Sin(values[row*columns]+values[row*columns+1]))), random.Float64()
	}
	data := libtree.Data{Features: must(libtree.Dense(values, rows, columns)), Labels: labels, Partitions: []int{5000, 0, 7000}}
	for learner, params := range map[libtree.Learner]libtree.Params{
		libtree.DecisionTree:     {},
		libtree.RandomForest:     {"numTrees": 6},
		libtree.GradientBoosting: {"maxIter": 3, "subsamplingRate": 0.7},
	} {
		params["categoricalFeaturesInfo"] = map[int]int{0: 4}
		for _, task := range []libtree.Task{libtree.Regression, libtree.Classification} {
			for _, data.Weights = range [][]float64{nil, weights} {
				var files [][]byte
				for _, params["n_jobs"] = range []int{1, 2, 7} {
					config := libtree.Config{Learner: learner, Task: task, Rules: libtree.SparkML, Params: params}
					files = append(files, must(train(t, data, config).MarshalBinary()))
				}
				assert.Len(t, slices.CompactFunc(files, slices.Equal), 1, "learner %d, task %d", learner, task)
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	type (
		data   = libtree.Data
		config = libtree.Config
	)
	boost := func(validation ...bool) func(*data, *config) {
		return func(d *data, c *config) { d.Validation, c.Learner = validation, libtree.GradientBoosting }
	}
	set := func(name string, value any) func(*data, *config) {
		return func(_ *data, c *config) { c.Params = libtree.Params{name: value} }
	}
	for message, spoil := range map[string]func(*data, *config){
		"feature 0 of row 1 is NaN":            func(d *data, _ *config) { d.Features = column(0, math.NaN(), 2) },
		"feature 0 of row 2 is +Inf":           func(d *data, _ *config) { d.Features = column(0, 1, math.Inf(1)) },
		"the label of row 1 is 0.5":            func(d *data, _ *config) { d.Labels[1] = 0.5 },
		"the label of row 0 is -1":             func(d *data, _ *config) { d.Labels[0] = -1 },
		"infers at most 100 classes":           func(d *data, _ *config) { d.Labels[0] = 100 },
		"only 1 class":                         func(d *data, _ *config) { clear(d.Labels) },
		"partition 1 has 2 rows":               func(d *data, _ *config) { d.Partitions = []int{2, 2} },
		"the partitions add up to 2 rows":      func(d *data, _ *config) { d.Partitions = []int{2} },
		"applies only to the gradient-boosted": func(d *data, _ *config) { d.Validation = make([]bool, 3) },
		"the validation mask has 1":            boost(true),
		"marks no rows":                        boost(false, false, false),
		"leaves no rows to train on":           boost(true, true, true),
		"names feature 1":                      set("categoricalFeaturesInfo", "1:2"),
		"feature 0 is 2 in row 2":              set("categoricalFeaturesInfo", "0:2"),
		"there can be only 3 bins":             set("categoricalFeaturesInfo", "0:4"),
		"thresholds has 3 entries":             set("thresholds", "1,1,1"),
		`parameter maxDepth is "31"`:           set("maxDepth", 31),
		`unknown parameter "numTrees"`:         set("numTrees", 2),
		"a formula needs a frame":              set("formula", "y ~ ."),
	} {
		d, c := data{Features: column(0, 1, 2), Labels: []float64{0, 1, 1}}, classifier(libtree.DecisionTree, libtree.SparkML, nil)
		spoil(&d, &c)
		_, err := libtree.Train(t.Context(), d, c)
		require.ErrorIs(t, err, libtree.ErrInvalid, message)
		assert.ErrorContains(t, err, message)
	}
}
