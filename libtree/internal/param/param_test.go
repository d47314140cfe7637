package param

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/model"
)

func exampleTable() Table {
	return Table{
		New("size", None, Int(new(int), 1, 9).Or(Float(new(float64), Share)).OrNone(), ""),
		New("on", "false", Bool(new(bool)), ""),
		New("word", "a", Choice(new(string), "a", "b").AnyCase(), ""),
		New("columns", None, Indices(new([]int)).OrNone(), ""),
		New("levels", None, IndexMap(new(map[int]int), 1, 9).OrNone(), ""),
		New("weights", None, Floats(new([]float64), NonNegative).OrNone(), ""),
		Threads(new(int)),
	}
}

func TestValuesAndTheirTextRecordTheSame(t *testing.T) {
	want := []model.Param{
		{Name: "columns", Value: "2,10"}, {Name: "levels", Value: "2:3,10:4"}, {Name: "on", Value: "true"},
		{Name: "size", Value: "1.0"}, {Name: "weights", Value: "1,0.5"}, {Name: "word", Value: "b"},
	}
	for _, given := range []map[string]any{
		{"size": 1.0, "on": true, "word": "b", "columns": []uint8{10, 2, 2}, "levels": map[int]int{10: 4, 2: 3}, "weights": []any{1, 0.5}},
		{"size": "1e0", "on": "True", "word": " B", "columns": "10, 2", "levels": "10: 4,2:3", "weights": "1.0,.5", "n_jobs": "-1"},
	} {
		got, err := exampleTable().Apply(given)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
}

func TestBadValuesAreRefused(t *testing.T) {
	cycle := []any{nil}
	cycle[0] = cycle
	for name, values := range map[string][]any{
		"size":    {0, 10, 1.5, "", true, struct{}{}, cycle},
		"on":      {1, nil},
		"columns": {[]int{-1}, "1,,2", []float64{0.5}},
		"levels":  {"1:2,1:3", "1", map[int]int{1: 0}},
		"n_jobs":  {0, -2},
		"other":   {1},
	} {
		for _, value := range values {
			_, err := exampleTable().Apply(map[string]any{name: value})
			require.ErrorIs(t, err, fault.ErrInvalid, name)
			assert.ErrorContains(t, err, name)
		}
	}
}

// FuzzApply checks that whatever is accepted has a standard spelling that reads back as itself.
func FuzzApply(f *testing.F) {
	for _, text := range []string{"1", "0.5", "none", "1,2", "1:2", "TRUE", "-0", "1e-400"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, p := range exampleTable() {
			if standard, ok := p.parse(text); ok {
				again, ok := p.parse(standard)
				require.True(t, ok)
				require.Equal(t, standard, again)
			}
		}
	})
}
