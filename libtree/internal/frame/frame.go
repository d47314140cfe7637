// Package frame fits a table of named columns to a model: it finds each feature by name, and each category by its text.
// So the order of columns, and the codes that a caller happens to use, never matter.
package frame

import (
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// A Matcher is safe for concurrent use.
type Matcher struct {
	model *model.Model
	// categories maps the texts of each feature that has them to its values.
	categories func() map[int]map[string]float64
	inUse      func() []bool
}

// NewMatcher does no work until it meets a frame.
func NewMatcher(m *model.Model) *Matcher {
	return &Matcher{
		model:      m,
		categories: sync.OnceValue(func() map[int]map[string]float64 { return indexCategories(m) }),
		inUse:      sync.OnceValue(func() []bool { return featuresInUse(m) }),
	}
}

// Match returns a table with the model's features in the model's order. Any table but a frame is taken to be that already.
// It also lists, ascending, the rows that a model under Spark's rules skips for a value that is missing or unknown.
func (m *Matcher) Match(t table.Table) (matched table.Table, skipped []int, err error) {
	given, ok := t.(*table.Frame)
	if !ok {
		return t, nil, nil
	}
	columns, err := m.arrange(given.List)
	if err != nil {
		return nil, nil, err
	}
	for i := range columns {
		if columns[i], err = m.convert(&columns[i], i, given.Rows()); err != nil {
			return nil, nil, err
		}
	}
	result := given.With(columns)
	if m.model.Rules != model.Native {
		skipped, err = m.handleInvalid(result)
	}
	if m.model.Formula != nil {
		return Expand(m.model.Formula, result), skipped, err
	}
	return result, skipped, err
}

// arrange goes by position if the model or the frame has no names.
func (m *Matcher) arrange(given []table.Column) ([]table.Column, error) {
	features := m.model.Inputs()
	if !slices.ContainsFunc(given, func(c table.Column) bool { return c.Name != "" }) ||
		slices.ContainsFunc(features, func(f model.Feature) bool { return f.Name == "" }) {
		if len(given) < len(features) || len(given) > len(features) && !m.model.OpenWidth {
			return nil, fault.Invalid("the data has %d features, but the model was trained on %d", len(given), len(features))
		}
		return slices.Clone(given[:len(features)]), nil
	}
	places := make(map[string]int, len(given))
	for place := range given {
		places[given[place].Name] = place
	}
	var (
		columns []table.Column
		absent  []string
	)
	for _, feature := range features {
		if place, ok := places[feature.Name]; ok {
			columns = append(columns, given[place])
		} else {
			absent = append(absent, feature.Name)
		}
	}
	if absent != nil {
		return nil, fault.Invalid("the data lacks %d of the columns that the model was trained on: %q", len(absent), absent[:min(len(absent), 10)])
	}
	return columns, nil
}

// convert makes a column read as the feature's values. Numbers and their texts are interchangeable, since table libraries
// disagree on which of the two a column of codes holds.
func (m *Matcher) convert(c *table.Column, index, rows int) (table.Column, error) {
	var (
		converted table.Column
		err       error
	)
	switch categories := m.categories()[index]; {
	case c.IsText() && categories != nil:
		converted = c.Encoded(func(code int) float64 {
			if code < 0 {
				return math.NaN()
			}
			return lookUp(categories, c.Texts[code])
		})
	case c.IsText():
		converted, err = parseTexts(c)
	case categories != nil:
		converted, err = lookUpNumbers(c, rows, categories)
	default:
		converted = *c
	}
	// A column that was empty in training has no type to hold it to.
	if err != nil && !m.inUse()[index] {
		return c.Blank(), nil
	}
	return converted, err
}

func parseTexts(c *table.Column) (table.Column, error) {
	parsed := c.Encoded(func(code int) float64 {
		if code >= 0 {
			if number, err := strconv.ParseFloat(c.Texts[code], 64); err == nil {
				return number
			}
		}
		return math.NaN()
	})
	for row, code := range c.Codes {
		if code >= 0 && math.IsNaN(parsed.At(row)) {
			return parsed, fault.Invalid("column %q has the text %.80q in row %d, but it held numbers in training", c.Name, c.Texts[code], row)
		}
	}
	return parsed, nil
}

func lookUpNumbers(c *table.Column, rows int, categories map[string]float64) (table.Column, error) {
	byNumber := map[float64]float64{}
	for text, value := range categories {
		if number, err := strconv.ParseFloat(text, 64); err == nil {
			// Of several spellings of one number, such as 1 and 1.0, the first category wins.
			if other, taken := byNumber[number]; !taken || value < other {
				byNumber[number] = value
			}
		}
	}
	values := make([]float64, rows)
	for row := range values {
		if len(byNumber) == 0 && !math.IsNaN(c.At(row)) {
			return table.Column{}, fault.Invalid("column %q has the number %v in row %d, but it held text in training", c.Name, c.At(row), row)
		}
		values[row] = lookUp(byNumber, c.At(row))
	}
	return table.Column{Name: c.Name, Float64: values}, nil
}

func lookUp[K comparable](categories map[K]float64, key K) float64 {
	if value, ok := categories[key]; ok {
		return value
	}
	return math.NaN()
}

func indexCategories(m *model.Model) map[int]map[string]float64 {
	index := map[int]map[string]float64{}
	for i, feature := range m.Inputs() {
		if feature.CategoryNames != nil {
			index[i] = make(map[string]float64, len(feature.CategoryNames))
			for place, name := range feature.CategoryNames {
				index[i][name] = feature.Categories[place]
			}
		}
	}
	return index
}

func featuresInUse(m *model.Model) []bool {
	if m.Formula != nil {
		return slices.Repeat([]bool{true}, len(m.Formula.Inputs))
	}
	inUse := slices.Repeat([]bool{len(m.Trees) == 0}, len(m.Features)) // a model that is yet to be trained may need any
	for i := range m.Trees {
		for _, s := range m.Trees[i].Splits {
			inUse[s.Feature] = true
		}
	}
	return inUse
}
