package frame

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// newModel splits on size and grade, and never on spare.
func newModel() *model.Model {
	return &model.Model{
		Features: []model.Feature{
			{Name: "size"},
			{Name: "grade", Categories: []float64{0, 1, 2}, CategoryNames: []string{"b", "7", "a"}},
			{Name: "spare"},
		},
		Trees: []model.Tree{{Splits: []model.Split{{Feature: 0}, {Feature: 1}}}},
	}
}

func numbers(name string, values ...float64) table.Column {
	return table.Column{Name: name, Float64: values}
}

func texts(name string, values ...string) table.Column {
	c := table.Column{Name: name, Texts: values}
	for code := range values {
		c.Codes = append(c.Codes, int32(code))
	}
	return c
}

// match prints the rows that a model gets to see, and those that it skips.
func match(t *testing.T, m *model.Model, columns ...table.Column) (string, error) {
	given, err := table.NewFrame(columns)
	require.NoError(t, err)
	matched, skipped, err := NewMatcher(m).Match(given)
	if err != nil {
		require.ErrorIs(t, err, fault.ErrInvalid)
		return "", err
	}
	rows := make([][]float64, matched.Rows())
	for row := range rows {
		rows[row] = make([]float64, matched.Columns())
		matched.ReadRow(rows[row], row, 0)
	}
	return fmt.Sprint(rows, skipped), nil
}

func TestMatch(t *testing.T) {
	size, grade, spare := numbers("size", 5, 6), texts("grade", "a", "7"), numbers("spare", 8, 9)
	for name, c := range map[string]struct {
		columns []table.Column
		want    string
	}{
		"by name":                 {[]table.Column{spare, texts("other", "", ""), grade, size}, "[[5 2 8] [6 1 9]] []"},
		"by place":                {[]table.Column{numbers("", 5), texts("", "b"), numbers("", 8)}, "[[5 0 8]] []"},
		"an unseen text":          {[]table.Column{size, texts("grade", "z", "b"), spare}, "[[5 NaN 8] [6 0 9]] []"},
		"numbers for texts":       {[]table.Column{size, numbers("grade", 7, 0), spare}, "[[5 1 8] [6 NaN 9]] []"},
		"texts for numbers":       {[]table.Column{texts("size", "1.5", "-2"), grade, spare}, "[[1.5 2 8] [-2 1 9]] []"},
		"anything that is unused": {[]table.Column{size, grade, texts("spare", "x", "y")}, "[[5 2 NaN] [6 1 NaN]] []"},
	} {
		got, err := match(t, newModel(), c.columns...)
		require.NoError(t, err, name)
		assert.Equal(t, c.want, got, name)
	}
	for message, columns := range map[string][]table.Column{
		`trained on: ["size" "spare"]`:              {grade},
		"has 1 features, but the model was trained": {numbers("", 1)},
		`column "size" has the text "big" in row 1`: {texts("size", "1", "big"), grade, spare},
	} {
		_, err := match(t, newModel(), columns...)
		assert.ErrorContains(t, err, message)
	}
}

func TestMatchThroughAFormula(t *testing.T) {
	m := &model.Model{Rules: model.SparkML, Formula: &model.Formula{
		Inputs:   newModel().Features[:2],
		Products: [][]model.Factor{{{Input: 1, Level: 0}}, {{Input: 0}, {Input: 1, Level: 2}}},
	}}
	columns := []table.Column{texts("grade", "b", "z", "a", "z"), numbers("size", 2, 3, math.NaN(), math.NaN())}
	for policy, want := range map[string]string{"keep": "[[1 0] [0 3] [0 NaN] [0 NaN]] []", "skip": "[[1 0] [0 0] [0 NaN] [0 0]] [1 2 3]"} {
		m.Params = []model.Param{{Name: "handleInvalid", Value: policy}}
		got, err := match(t, m, columns...)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	m.Params = nil
	_, err := match(t, m, columns...)
	assert.ErrorContains(t, err, `column "size" has a missing or unseen value in row 2`)
}
