package text

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/model/modeltest"
)

func sparkModel(t *testing.T, rules model.Rules, learner model.Learner, task model.Task) *model.Model {
	stats := []float64{1, 1, 1}
	leaf := func(prediction float64) *model.SparkNode {
		return &model.SparkNode{Prediction: prediction, Stats: stats}
	}
	inner := &model.SparkNode{Stats: stats, Feature: 0, LeftCategories: []int{2, 0}, Left: leaf(0), Right: leaf(2)}
	m, err := model.FromSpark(model.SparkSpec{
		Rules: rules, Learner: learner, Task: task, UID: "U", Features: 2, Arities: map[int]int{0: 4}, Classes: 3,
		FeatureNames: []string{"not", "printed"}, TreeWeights: []float64{0.1},
		Roots: []*model.SparkNode{{Stats: stats, Feature: 1, Threshold: 2e23, Left: inner, Right: leaf(1)}},
	})
	require.NoError(t, err)
	return m
}

func TestSparkHeaders(t *testing.T) {
	want := []string{
		"DecisionTreeRegressionModel: uid=U, depth=2, numNodes=5, numFeatures=2",
		"DecisionTreeClassificationModel: uid=U, depth=2, numNodes=5, numClasses=3, numFeatures=2",
		"RandomForestRegressionModel: uid=U, numTrees=1, numFeatures=2",
		"RandomForestClassificationModel: uid=U, numTrees=1, numClasses=3, numFeatures=2",
		"GBTRegressionModel: uid=U, numTrees=1, numFeatures=2",
		"GBTClassificationModel: uid = U, numTrees=1, numClasses=2, numFeatures=2",
		"DecisionTreeModel regressor of depth 2 with 5 nodes",
		"DecisionTreeModel classifier of depth 2 with 5 nodes",
		"TreeEnsembleModel regressor with 1 trees\n",
		"TreeEnsembleModel classifier with 1 trees\n",
		"TreeEnsembleModel regressor with 1 trees\n",
		"TreeEnsembleModel classifier with 1 trees\n",
	}
	var got []string
	for _, rules := range []model.Rules{model.SparkML, model.SparkMLlib} {
		for learner := range model.GradientBoosting + 1 {
			for task := range model.Classification + 1 {
				got = append(got, Header(sparkModel(t, rules, learner, task)))
			}
		}
	}
	assert.Equal(t, want, got)
}

func TestSparkDebug(t *testing.T) {
	const tree = `    If (feature 1 <= 1.9999999999999998E23)
     If (feature 0 in {2.0,0.0})
      Predict: 0.0
     Else (feature 0 not in {2.0,0.0})
      Predict: 2.0
    Else (feature 1 > 1.9999999999999998E23)
     Predict: 1.0
`
	assert.Equal(t, "TreeEnsembleModel regressor with 1 trees\n\n  Tree 0:\n"+tree,
		Debug(sparkModel(t, model.SparkMLlib, model.GradientBoosting, model.Regression)))
	assert.Equal(t, "GBTRegressionModel: uid=U, numTrees=1, numFeatures=2\n  Tree 0 (weight 0.1):\n"+tree,
		Debug(sparkModel(t, model.SparkML, model.GradientBoosting, model.Regression)))
}

func TestNativeDebug(t *testing.T) {
	m := modeltest.Chain(2)
	m.Task, m.Classes, m.ClassNames, m.Baseline = model.Classification, []float64{0, 1}, []string{"no", "yes"}, []float64{0, 0}
	m.Features = append(m.Features, model.Feature{Name: "month", Categories: []float64{-1, 5, 12}})
	tree := &m.Trees[0]
	tree.Splits[1].Feature, tree.Splits[1].Route, tree.Sets = 1, model.SetRoute(0)|model.MissingLeft, []uint64{0b101}
	tree.Width, tree.Values = 2, []float64{1, 0, 0.25, 0.75, 0.5, 0.5}
	assert.Equal(t, `DecisionTree classifier: depth=2, numNodes=5, numClasses=2, numFeatures=2
  If (feature 0 <= 0.0)
   Predict: "no" [1.0,0.0]
  Else (feature 0 > 0.0 or missing)
   If (feature 1 "month" in {-1.0,12.0} or missing)
    Predict: "yes" [0.25,0.75]
   Else (feature 1 "month" not in {-1.0,12.0})
    Predict: "no" [0.5,0.5]
`, Debug(m))

	m = modeltest.Chain(0)
	m.Learner, m.Task, m.Classes, m.Baseline = model.GradientBoosting, model.Classification, []float64{3, 4, 5}, []float64{-1, 0, 2e23}
	m.Trees[0].Output = 1
	assert.Equal(t, `GradientBoosting classifier: numTrees=1, numClasses=3, numFeatures=1
  Baseline: [-1.0,0.0,2.0E23]
  Tree 0 (class 4.0):
    Predict: 0.0
`, Debug(m))
}

func TestTextOfADeepTreeGrowsLinearly(t *testing.T) {
	const depth = 20_000
	text := Debug(modeltest.Chain(depth))
	assert.Less(t, len(text), 3*depth*(maxIndent+60))
	assert.True(t, strings.HasSuffix(text, " [depth 20000] Predict: 20000.0\n"))
}
