package spark_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree"
)

// words makes a text column, in which _ is a missing value.
func words(name, cells string) libtree.Column {
	texts := strings.Fields(cells)
	codes := make([]int32, len(texts))
	for row, text := range texts {
		if codes[row] = int32(row); text == "_" {
			codes[row] = -1
		}
	}
	return libtree.TextColumn(name, codes, texts)
}

func numbers(name string, values ...float64) libtree.Column {
	return libtree.NumberColumn(name, values)
}
func frameOf(columns ...libtree.Column) libtree.Matrix { return must(libtree.Frame(columns...)) }

// predictions prints them, since NaN equals nothing.
func predictions(t *testing.T, m *libtree.Model, rows libtree.Matrix) string {
	values := make([]float64, rows.Rows())
	require.NoError(t, m.Predict(t.Context(), rows, libtree.Predictions, values, 1))
	var texts []string
	for _, value := range values {
		texts = append(texts, strconv.FormatFloat(value, 'g', -1, 64))
	}
	return strings.Join(texts, " ")
}

func regressor(params libtree.Params) libtree.Config {
	return libtree.Config{Rules: libtree.SparkML, Params: params}
}

func TestTextsAreNumberedByFrequencyAndThenByName(t *testing.T) {
	data := libtree.Data{
		Features: frameOf(words("c", "z b a z")), Labels: []float64{2, 0, 0, 2},
		ClassNames: []string{"yes", "unused", "no"}, LabelType: libtree.TextLabels,
	}
	m := train(t, data, classifier(libtree.GradientBoosting, libtree.SparkML, nil))
	assert.Equal(t, []string{"z", "a", "b"}, m.CategoryNames(0))
	assert.Equal(t, []string{"no", "yes"}, m.ClassNames())
	assert.Equal(t, "0 1 1 0", predictions(t, m, data.Features))
	assert.Less(t, must(m.EvaluateEachIteration(t.Context(), data, ""))[0], 0.3, "labels are matched by name")
}

func TestHandleInvalid(t *testing.T) {
	data := libtree.Data{Features: frameOf(words("c", "a a _ b")), Labels: []float64{1, 1, 5, 2}}
	strangers := frameOf(words("c", "b new _"))

	_, err := libtree.Train(t.Context(), data, regressor(nil))
	require.ErrorContains(t, err, `column "c" has a missing or unseen value in row 2`)
	strict := train(t, libtree.Data{Features: frameOf(words("c", "a b")), Labels: []float64{1, 2}}, regressor(nil))
	err = strict.Predict(t.Context(), strangers, libtree.Predictions, make([]float64, 3), 1)
	require.ErrorContains(t, err, `column "c" has the value "new" in row 1`)

	keeping := train(t, data, regressor(libtree.Params{"handleInvalid": "keep"}))
	assert.Equal(t, []string{"a", "b", "__unknown"}, keeping.CategoryNames(0))
	assert.Equal(t, "2 5 5", predictions(t, keeping, strangers))
	assert.Equal(t, "2 NaN NaN", predictions(t, train(t, data, regressor(libtree.Params{"handleInvalid": "skip"})), strangers))
}

func TestSkippedRowsLeaveTheirPartitionsWeightsAndMask(t *testing.T) {
	config := regressor(libtree.Params{"handleInvalid": "skip", "subsamplingRate": 0.8, "maxIter": 5, "validationTol": 0})
	config.Learner = libtree.GradientBoosting
	with := libtree.Data{
		Features: frameOf(words("c", "a _ b c _ a b a")), Labels: []float64{1, 99, 2, 3, 99, 4, 5, 6}, Weights: []float64{1, 9, 2, 3, 9, 1, 2, 3},
		Partitions: []int{3, 2, 3}, Validation: []bool{1: true, 7: true},
	}
	without := libtree.Data{
		Features: frameOf(words("c", "a b c a b a")), Labels: []float64{1, 2, 3, 4, 5, 6}, Weights: []float64{1, 2, 3, 1, 2, 3},
		Partitions: []int{2, 1, 3}, Validation: []bool{5: true},
	}
	m := train(t, with, config)
	assert.Equal(t, must(train(t, without, config).MarshalBinary()), must(m.MarshalBinary()))
	assert.Equal(t, []int{3, 2, 3}, with.Partitions, "the caller's slices stay as they were")
	assert.Equal(t, must(m.EvaluateEachIteration(t.Context(), without, "")), must(m.EvaluateEachIteration(t.Context(), with, "")))
}

func TestAFormulaTrainsOnTheFeaturesThatItNamesAndKeepsThem(t *testing.T) {
	c, x := words("c", "a b a c b a"), numbers("x", 1, 2, 3, 4, 5, 6)
	labels := []float64{3, 1, 4, 1, 5, 9}
	m := train(t, libtree.Data{Features: frameOf(c, numbers("y", labels...), x)}, regressor(libtree.Params{"formula": "y ~ c + x:c"}))
	m = must(libtree.Unmarshal(must(m.MarshalBinary())))
	assert.Equal(t, []string{"c_a", "c_b", "x:c_a", "x:c_b", "x:c_c"}, m.FeatureNames())
	assert.Equal(t, "y ~ c + x:c", m.Params()["formula"])

	expanded := must(libtree.Dense([]float64{
		1, 0, 1, 0, 0,
		0, 1, 0, 2, 0,
		1, 0, 3, 0, 0,
		0, 0, 0, 0, 4,
		0, 1, 0, 5, 0,
		1, 0, 6, 0, 0,
	}, 6, 5))
	plain := train(t, libtree.Data{Features: expanded, Labels: labels}, regressor(libtree.Params{"categoricalFeaturesInfo": "0:2,1:2"}))
	trees := func(m *libtree.Model) string { return strings.TrimPrefix(m.DebugString(), m.String()) }
	assert.Equal(t, trees(plain), trees(m))
	assert.Equal(t, "3 1 4 1 5 9", predictions(t, m, frameOf(x, c)))
	assert.Equal(t, "3 1 4 1 5 9", predictions(t, m, expanded))
}

func TestAFormulaRefusesWhatItCannotUse(t *testing.T) {
	var many []string
	for i := range 42 {
		many = append(many, strconv.Itoa(i))
	}
	ids, ones := strings.Join(many, " "), slices.Repeat([]float64{1}, len(many))
	data := libtree.Data{Features: frameOf(
		words("a", ids), words("b", ids), words("c", ids), words("same", strings.Repeat("s ", len(many))),
		numbers("y", ones...), numbers("gap", append(ones[1:], math.NaN())...),
	)}
	for formula, message := range map[string]string{
		"y ~ a:b:c": `more than 65536 features, at column "c"`,
		"y ~ same":  `column "same" has only one value`,
		"y ~ gap":   `column "gap" is NaN in row 41`,
		"gap ~ y":   `column "gap" is NaN in row 41`,
		"a ~ y":     `the label "a" is text`,
	} {
		_, err := libtree.Train(t.Context(), data, regressor(libtree.Params{"formula": formula}))
		require.ErrorIs(t, err, libtree.ErrInvalid, formula)
		require.ErrorContains(t, err, message)
	}
	data.Labels = ones
	_, err := libtree.Train(t.Context(), data, regressor(libtree.Params{"formula": "y ~ a"}))
	assert.ErrorContains(t, err, "a formula settles the labels")
}
