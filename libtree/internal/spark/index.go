package spark

import (
	"cmp"
	"maps"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/frame"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// unknownLevel is the category that handleInvalid=keep adds.
const unknownLevel = "__unknown"

// byFrequency orders texts as Spark's StringIndexer does: the commonest first, and equals ascending.
func byFrequency(counts map[string]int) []string {
	return slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b))
	})
}

// indexLabels renumbers labels that were given as text.
func (f *fit) indexLabels() error {
	data := f.Data
	if f.Task != model.Classification || data.LabelType != model.TextLabels {
		return nil
	}
	labels := table.Column{Codes: make([]int32, len(data.Labels)), Texts: data.ClassNames}
	for row, label := range data.Labels {
		if label < 0 || label >= float64(len(data.ClassNames)) {
			return fault.Invalid("the label of row %d is %v, but there are %d class names", row, label, len(data.ClassNames))
		}
		labels.Codes[row] = int32(label)
	}
	data.ClassNames, data.Labels = byFrequency(labels.Frequencies()), make([]float64, len(data.Labels))
	labels = labels.Numbered(data.ClassNames, 0)
	for row := range data.Labels {
		data.Labels[row] = labels.At(row)
	}
	return nil
}

// indexFeatures turns a frame's text columns into categorical features.
func (f *fit) indexFeatures() error {
	given, ok := f.Data.Table.(*table.Frame)
	if !ok {
		return nil
	}
	columns, incomplete := slices.Clone(given.List), make([]bool, given.Rows())
	f.categoryNames = map[int][]string{}
	if f.arities == nil {
		f.arities = map[int]int{}
	}
	for i, c := range given.List {
		if !c.IsText() {
			continue
		}
		names := byFrequency(c.Frequencies())
		columns[i] = c.Numbered(names, float64(len(names)))
		if f.handleInvalid == "keep" {
			names = append(names, unknownLevel)
		}
		f.categoryNames[i], f.arities[i] = names, len(names)
		for row, code := range c.Codes {
			if code < 0 && f.handleInvalid == "error" {
				return frame.Unindexable(&c, row)
			}
			incomplete[row] = incomplete[row] || code < 0 && f.handleInvalid == "skip"
		}
	}
	f.Data.Table = given.With(columns)
	if slices.Contains(incomplete, true) {
		return f.dropRows(given.With(columns), incomplete)
	}
	return nil
}

// dropRows leaves rows out of the table and of all that goes with it.
func (f *fit) dropRows(t *table.Frame, drop []bool) error {
	data := f.Data
	var kept []uint32
	for row := range drop {
		if !drop[row] {
			kept = append(kept, uint32(row))
		}
	}
	if kept == nil {
		return fault.Invalid("every row has a missing text, so handleInvalid=skip leaves none to train on")
	}
	data.Table, data.Labels = t.Select(kept), table.Pick(data.Labels, kept)
	data.Weights, data.Validation = table.Pick(data.Weights, kept), table.Pick(data.Validation, kept)
	data.Partitions = slices.Clone(data.Partitions)
	var end, before int
	for i, size := range data.Partitions {
		end += size
		through, _ := slices.BinarySearch(kept, uint32(end))
		data.Partitions[i], before = through-before, through
	}
	return nil
}
