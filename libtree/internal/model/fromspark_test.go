package model_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/model"
)

func stump() model.SparkSpec {
	return model.SparkSpec{
		Task: model.Classification, Rules: model.SparkML, Features: 3, Arities: map[int]int{1: 4}, Classes: 2, Impurity: "gini",
		Roots: []*model.SparkNode{{
			Prediction: 1, Impurity: 0.4, Gain: 0.25, Stats: []float64{3, 5}, Probability: 0.625, Count: 8,
			Feature: 1, LeftCategories: []int{3, 0, 2},
			Left:  &model.SparkNode{Prediction: 0, Stats: []float64{3, 1}, Probability: 0.75, Count: 4},
			Right: &model.SparkNode{Prediction: 1, Stats: []float64{0, 4}, Probability: 1, Count: 4},
		}},
	}
}

func TestFromSparkKeepsTheNodes(t *testing.T) {
	m, err := model.FromSpark(stump())
	require.NoError(t, err)
	assert.Equal(t, stump().Roots[0], m.Trees[0].SparkRoot())
	assert.Equal(t, []float64{2}, m.Trees[0].Gains, "gain times weight")
	assert.Equal(t, []uint64{0b1101}, m.Trees[0].Sets)
}

func TestFromSparkLeavesAddUpToTheRawPrediction(t *testing.T) {
	for _, c := range []struct {
		rules       model.Rules
		learner     model.Learner
		values      []float64
		unknownLeft bool
	}{
		{model.SparkML, model.DecisionTree, []float64{3, 1, 0, 4}, true},
		{model.SparkML, model.RandomForest, []float64{0.75, 0.25, 0, 1}, true},
		{model.SparkMLlib, model.RandomForest, []float64{1, 0, 0, 1}, false},
	} {
		spec := stump()
		spec.Rules, spec.Learner = c.rules, c.learner
		m, err := model.FromSpark(spec)
		require.NoError(t, err)
		assert.Equal(t, c.values, m.Trees[0].Values)
		assert.Equal(t, c.unknownLeft, m.Trees[0].Splits[0].SendsMissingLeft())
	}
}

func TestFromSparkDerivesTheUIDFromTheTrees(t *testing.T) {
	uid := func(spec model.SparkSpec) string {
		m, err := model.FromSpark(spec)
		require.NoError(t, err)
		return m.Spark.UID
	}
	first, other := uid(stump()), stump()
	other.Roots[0].Left.Stats[0]++
	assert.Regexp(t, `^DecisionTreeClassifier_[0-9a-f]{12}$`, first)
	assert.Equal(t, first, uid(stump()))
	assert.NotEqual(t, first, uid(other))
}

func TestFromSparkNamesTheFault(t *testing.T) {
	thresholds := func(list string) func(*model.SparkSpec) {
		return func(s *model.SparkSpec) { s.Params = []model.Param{{Name: "thresholds", Value: list}} }
	}
	faults := map[string]func(*model.SparkSpec){
		"tree 0: a node is missing":           func(s *model.SparkSpec) { s.Roots[0].Right = nil },
		"a split is on feature 3":             func(s *model.SparkSpec) { s.Roots[0].Feature = 3 },
		"category 4 of feature 1":             func(s *model.SparkSpec) { s.Roots[0].LeftCategories[0] = 4 },
		"its list of categories repeats one":  func(s *model.SparkSpec) { s.Roots[0].LeftCategories[0] = 2 },
		"predicts 2, which is none of the 2":  func(s *model.SparkSpec) { s.Roots[0].Left.Prediction = 2 },
		"a node has 2 statistics, not 3":      func(s *model.SparkSpec) { s.Classes = 3 },
		"there are 2 weights for 1 trees":     func(s *model.SparkSpec) { s.TreeWeights = []float64{1, 1} },
		"there are 1 names for 3 features":    func(s *model.SparkSpec) { s.FeatureNames = []string{"a"} },
		"feature 1: there are 2000000000 cat": func(s *model.SparkSpec) { s.Arities[1] = 2e9 },
		"numbers with commas between them":    thresholds("a,b"),
		"one for each of the 2 classes":       thresholds("0.5"),
		"but for one that may be 0":           thresholds("0, 0"),
	}
	for message, spoil := range faults {
		spec := stump()
		spoil(&spec)
		_, err := model.FromSpark(spec)
		require.ErrorIs(t, err, fault.ErrInvalid, message)
		assert.ErrorContains(t, err, message)
	}
}
