package predict

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/model/modeltest"
)

func TestLinks(t *testing.T) {
	type numbers = []float64
	ln3 := math.Log(3)
	for name, c := range map[string]struct {
		rules                     model.Rules
		learner                   model.Learner
		classes, thresholds, sums numbers
		raw, probabilities        numbers
		prediction                float64
	}{
		"forest mean": {learner: model.RandomForest, sums: numbers{5}, raw: numbers{2.5}, prediction: 2.5},
		"forest tie": {
			learner: model.RandomForest, classes: numbers{4, 9}, sums: numbers{1, 1},
			raw: numbers{0.5, 0.5}, probabilities: numbers{0.5, 0.5}, prediction: 4,
		},
		"logistic": {
			learner: model.GradientBoosting, classes: numbers{4, 9}, sums: numbers{ln3},
			raw: numbers{ln3}, probabilities: numbers{0.25, 0.75}, prediction: 9,
		},
		"softmax of huge scores": {
			learner: model.GradientBoosting, classes: numbers{1, 2, 3}, sums: numbers{800, 800 + ln3, 0},
			raw: numbers{800, 800 + ln3, 0}, probabilities: numbers{0.25, 0.75, 0}, prediction: 2,
		},
		"soft vote": {
			rules: model.SparkML, learner: model.RandomForest, classes: numbers{0, 1}, sums: numbers{0.5, 1.5},
			raw: numbers{0.5, 1.5}, probabilities: numbers{0.25, 0.75}, prediction: 1,
		},
		"thresholds": {
			rules: model.SparkML, classes: numbers{0, 1, 2}, thresholds: numbers{0, 0.2, 0.8}, sums: numbers{0, 2, 6},
			raw: numbers{0, 2, 6}, probabilities: numbers{0, 0.25, 0.75}, prediction: 1,
		},
		"margin": {
			rules: model.SparkML, learner: model.GradientBoosting, classes: numbers{0, 1}, sums: numbers{ln3 / 2},
			raw: numbers{-ln3 / 2, ln3 / 2}, probabilities: numbers{0.25, 0.75}, prediction: 1,
		},
		"margin with thresholds": {
			rules: model.SparkML, learner: model.GradientBoosting, classes: numbers{0, 1}, thresholds: numbers{0.2, 0.8},
			sums: numbers{ln3 / 2}, raw: numbers{-ln3 / 2, ln3 / 2}, probabilities: numbers{0.25, 0.75}, prediction: 0,
		},
		"mllib margin of zero": {
			rules: model.SparkMLlib, learner: model.GradientBoosting, classes: numbers{0, 1}, sums: numbers{0}, raw: numbers{0},
		},
	} {
		m := &model.Model{
			Rules: c.rules, Learner: c.learner, Classes: c.classes, Baseline: c.sums, Trees: make([]model.Tree, 2),
			Spark: &model.SparkModel{Thresholds: c.thresholds},
		}
		if c.classes != nil {
			m.Task = model.Classification
		}
		p := New(m)
		for output, want := range map[Output]numbers{Predictions: {c.prediction}, Probabilities: c.probabilities, RawScores: c.raw} {
			got := make(numbers, p.Width(output))
			if len(got) > 0 {
				p.link.finish(slices.Clone(c.sums), 0, output, got)
			}
			assert.InDeltaSlice(t, want, got, 1e-13, "%s: output %d", name, output)
		}
	}
}

func TestSmallProbabilityKeepsItsDigits(t *testing.T) {
	l, got := newLink(modeltest.New(modeltest.Kind{Learner: model.GradientBoosting, Classes: 2}, 1)), make([]float64, 2)
	l.probabilities(got, []float64{100})
	assert.InEpsilon(t, math.Exp(-100), got[0], 1e-14)
}

func TestHardVoteTiesGoByBucket(t *testing.T) {
	elect := func(ballots ...int) int {
		votes := make([]float64, 40)
		for _, class := range ballots {
			votes[class]++
		}
		return electLikeScala(votes, ballots[len(ballots)-1])
	}
	assert.Equal(t, 5, elect(1, 5, 5))
	assert.Equal(t, 0, elect(1, 0))
	assert.Equal(t, 17, elect(2, 17), "bucket 1 of 16")
	assert.Equal(t, 1, elect(17, 1), "the same bucket")
	assert.Equal(t, 17, elect(2, 2, 17, 17, 3, 4, 5, 6, 7, 8, 9, 10, 11), "the 11th key comes last, so the map has not grown")
	assert.Equal(t, 2, elect(3, 4, 5, 6, 7, 8, 9, 10, 11, 2, 2, 17, 17), "an update after the 11th key doubles the map")
}
