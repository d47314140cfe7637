package frame

import (
	"math"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// handleInvalid treats missing and unknown texts as Spark's StringIndexer does, by the model's parameter of that name.
// A formula treats missing numbers likewise, except that to keep one is to leave it missing.
func (m *Matcher) handleInvalid(matched *table.Frame) (skipped []int, err error) {
	policy := m.model.Param("handleInvalid")
	for index := range matched.List {
		c, names := &matched.List[index], m.model.Inputs()[index].CategoryNames
		if names == nil && (m.model.Formula == nil || policy == "keep") {
			continue
		}
		values := make([]float64, matched.Rows())
		for row := range values {
			switch values[row] = c.At(row); {
			case !math.IsNaN(values[row]):
			case policy == "keep":
				values[row] = float64(len(names) - 1) // the level that training added
			case policy == "skip":
				skipped = append(skipped, row)
			default:
				return nil, Unindexable(c, row)
			}
		}
		*c = table.Column{Name: c.Name, Float64: values}
	}
	slices.Sort(skipped)
	return slices.Compact(skipped), nil
}

// Unindexable is the error for a row whose text is missing or unknown, under Spark's rules.
func Unindexable(c *table.Column, row int) error {
	const remedy = "set handleInvalid to keep or skip to allow that"
	if c.IsText() && c.Codes[row] >= 0 {
		return fault.Invalid("column %q has the value %.80q in row %d, which was unseen in training; %s", c.Name, c.Texts[c.Codes[row]], row, remedy)
	}
	return fault.Invalid("column %q has a missing or unseen value in row %d; %s", c.Name, row, remedy)
}
