package formula

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
)

var columns = []string{"a", "y", "b", "c.1", "größe"}

// spell writes a formula out in full.
func spell(f *Formula) string {
	var terms []string
	for _, term := range f.Terms {
		var factors []string
		for _, column := range term {
			factors = append(factors, columns[column])
		}
		terms = append(terms, strings.Join(factors, ":"))
	}
	if !f.Intercept {
		terms = append(terms, "0")
	}
	return columns[f.Label] + " ~ " + strings.Join(terms, " + ")
}

var meanings = map[string]string{
	"y~.":                     "y ~ a + b + c.1 + größe",
	" b ~ . - y\n- größe ":    "b ~ a + c.1",
	"y ~ b + a + b":           "y ~ b + a",
	"y ~ a + b - a + a":       "y ~ b + a",
	"y ~ b:a + a:b + a:a":     "y ~ b:a + a",
	"y ~ a*b - b:a":           "y ~ a + b",
	"y ~ a + b:c.1*a":         "y ~ a + b:c.1 + b:c.1:a",
	"y ~ (a + b):(c.1 + a)":   "y ~ a:c.1 + a + b:c.1 + b:a",
	"y ~ (a + b + c.1)^2":     "y ~ a + b + c.1 + a:b + a:c.1 + b:c.1",
	"y ~ .:(a + b) - . - .:a": "y ~ c.1:b + größe:b",
	"y ~ . - (a + b)":         "y ~ c.1 + größe",
	"y ~ .:b":                 "y ~ b + a:b + c.1:b + größe:b",
	"y ~ a - 1":               "y ~ a + 0",
	"y ~ -1 + a":              "y ~ a + 0",
	"y ~ 0 + a + 1":           "y ~ a",
	"y ~ a + 0 - 0":           "y ~ a",
	"y ~ (a + 0):b + (((a)))": "y ~ a:b + a",
}

func TestMeanings(t *testing.T) {
	for text, want := range meanings {
		f, err := Resolve(text, columns)
		require.NoError(t, err, text)
		assert.Equal(t, want, spell(f), text)
	}
}

var faults = map[string]string{
	"":                                 "character 1: expected the name of the label, but found the end",
	"~ a":                              `expected the name of the label, but found "~"`,
	"y a":                              `character 3: expected ~, but found "a"`,
	"größe ~ a +":                      "character 12: expected the name of a column, but found the end",
	"y ~ log(a)":                       `character 8: expected one of + - * : ^, but found "("`,
	"y ~ __import__('os')":             `expected the name of a column, but found "_"`,
	"y ~ (a + b":                       "expected ), but found the end",
	"y ~ a + 2":                        `found "2"`,
	"y ~ a^0":                          "expected a power from 1 to 16",
	"y ~ a^99999999999999999999":       "expected a power from 1 to 16",
	"y ~ (. - a)^2":                    "removed inside an interaction",
	"y ~ (a + b + c.1 + größe)^16":     "more than 262144 terms",
	"y ~ ." + strings.Repeat(":.", 12): "more than 262144 terms on these 5 columns",
	"y ~ a" + strings.Repeat(":a", 16): "more than 16 factors",
	"y ~ " + strings.Repeat("(", 1e5):  "more than 32 deep",
	"z ~ a":                            `names "z", which is none of the 5 columns`,
	"y ~ . - d":                        `names "d"`,
	"y ~ 1":                            "no terms",
	"y ~ a - .":                        "no terms",
}

func TestFaults(t *testing.T) {
	for text, want := range faults {
		_, err := Resolve(text, columns)
		require.ErrorIs(t, err, fault.ErrInvalid, "%.40s", text)
		assert.ErrorContains(t, err, want)
	}
}

// FuzzResolve demands an error, or distinct terms that mean the same when they are written out.
func FuzzResolve(f *testing.F) {
	for text := range meanings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		resolved, err := Resolve(text, columns)
		if err != nil {
			require.ErrorIs(t, err, fault.ErrInvalid)
			return
		}
		distinct := map[string]bool{}
		for _, term := range resolved.Terms {
			distinct[fmt.Sprint(slices.Sorted(slices.Values(term)))] = true
		}
		require.Len(t, distinct, len(resolved.Terms))
		again, err := Resolve(spell(resolved), columns)
		require.NoError(t, err)
		require.Equal(t, resolved, again)
	})
}
