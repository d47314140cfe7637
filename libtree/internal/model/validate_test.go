package model_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/model/modeltest"
)

func TestValidateAcceptsEveryKind(t *testing.T) {
	modeltest.Check(t, func(t *rapid.T) { require.NoError(t, modeltest.Draw(t).Validate()) })
}

func TestValidateNamesTheFault(t *testing.T) {
	faults := map[string]func(m *model.Model, t *model.Tree){
		"learner 3 is unknown":                      func(m *model.Model, _ *model.Tree) { m.Learner = 3 },
		"records for Spark disagree":                func(m *model.Model, _ *model.Tree) { m.Rules = model.SparkML },
		"feature 0: the categories do not ascend":   func(m *model.Model, _ *model.Tree) { m.Features[0].Categories = []float64{1, 1} },
		"there are 0 classes":                       func(m *model.Model, _ *model.Tree) { m.Task = model.Classification },
		"there are 1 names for 0 classes":           func(m *model.Model, _ *model.Tree) { m.ClassNames = []string{"a"} },
		"there are 0 baseline scores":               func(m *model.Model, _ *model.Tree) { m.Baseline = nil },
		`"a" is repeated`:                           func(m *model.Model, _ *model.Tree) { m.Params = []model.Param{{Name: "a"}, {Name: "a"}} },
		"there are 0 trees":                         func(m *model.Model, _ *model.Tree) { m.Trees = nil },
		"tree 0: its leaves add to 1 scores":        func(_ *model.Model, t *model.Tree) { t.Output = 1 },
		"tree 0: there are 3 leaf values, not 4":    func(_ *model.Model, t *model.Tree) { t.Values = t.Values[1:] },
		"tree 0: there are 0 gains, not 3":          func(_ *model.Model, t *model.Tree) { t.Gains = nil },
		"node 4 of the pre-order is shared, part":   func(_ *model.Model, t *model.Tree) { t.Splits[1].Right = 0 },
		"node 3 of the pre-order is shared":         func(_ *model.Model, t *model.Tree) { t.Splits[1].Left = model.LeafNode(0) },
		"node 6 of the pre-order":                   func(_ *model.Model, t *model.Tree) { t.Splits[2].Right = 3 },
		"split 2 cannot be reached":                 func(_ *model.Model, t *model.Tree) { t.Splits[1].Right = model.LeafNode(2) },
		"split 1: it is on feature 1":               func(_ *model.Model, t *model.Tree) { t.Splits[1].Feature = 1 },
		"split 2: its threshold is NaN":             func(_ *model.Model, t *model.Tree) { t.Splits[2].Threshold = math.NaN() },
		"split 0: it is on categories, but feature": func(_ *model.Model, t *model.Tree) { t.Splits[0].Route = model.SetRoute(0) },
		"split 0: its set runs past": func(m *model.Model, t *model.Tree) {
			m.Features[0].Categories, t.Splits[0].Route = []float64{1}, model.SetRoute(0)
		},
	}
	for message, spoil := range faults {
		m := modeltest.Chain(3)
		spoil(m, &m.Trees[0])
		assert.ErrorContains(t, m.Validate(), message)
	}
}
