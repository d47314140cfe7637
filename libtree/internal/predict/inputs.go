package predict

import (
	"cmp"
	"math"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// A coding rewrites a feature's values so that a split needs no special case for the missing ones.
type coding uint8

const (
	asGiven       coding = iota // NaN fails every comparison, and so goes right
	missingLowest               // NaN becomes -Inf, and so goes left
	categoryPlace               // 1 + the place among the feature's categories, or 0 for any other value

	codings = iota
)

// An input is a feature in one coding.
type input struct {
	feature int32
	coding  coding
}

func inputOf(s *model.Split) input {
	switch {
	case s.IsCategorical():
		return input{s.Feature, categoryPlace}
	case s.SendsMissingLeft():
		return input{s.Feature, missingLowest}
	}
	return input{s.Feature, asGiven}
}

// inputs lists what a model's splits read, so that a wide table costs only as much as the columns in use.
type inputs struct {
	features []model.Feature
	list     []input // sorted
	runs     []run
	widest   int // the most columns in a run
}

// A run is neighbouring columns that are read in one call, and the part of the list that comes from them.
type run struct{ firstColumn, columns, firstInput, inputs int }

// runGap is the most unused columns that are cheaper to read than to skip.
const runGap = 16

// findInputs also returns where each input is in the list.
func findInputs(m *model.Model) (inputs, map[int32][codings]uint32) {
	used := make([]uint8, len(m.Features)) // a bit for each coding
	in := inputs{features: m.Features}
	for i := range m.Trees {
		for j := range m.Trees[i].Splits {
			if x := inputOf(&m.Trees[i].Splits[j]); used[x.feature]&(1<<x.coding) == 0 {
				used[x.feature] |= 1 << x.coding
				in.list = append(in.list, x)
			}
		}
	}
	slices.SortFunc(in.list, func(a, b input) int {
		return cmp.Or(cmp.Compare(a.feature, b.feature), cmp.Compare(a.coding, b.coding))
	})

	places := make(map[int32][codings]uint32)
	for i, x := range in.list {
		place := places[x.feature]
		place[x.coding] = uint32(i)
		places[x.feature] = place

		if i == 0 || x.feature-in.list[i-1].feature > runGap {
			in.runs = append(in.runs, run{firstColumn: int(x.feature), firstInput: i})
		}
		r := &in.runs[len(in.runs)-1]
		r.columns, r.inputs = int(x.feature)-r.firstColumn+1, r.inputs+1
		in.widest = max(in.widest, r.columns)
	}
	return in, places
}

// read fills dst with the inputs of one row. scratch has room for the widest run.
func (in *inputs) read(dst, scratch []float64, rows table.Table, row int) {
	for _, r := range in.runs {
		rows.ReadRow(scratch[:r.columns], row, r.firstColumn)
		for i, x := range in.list[r.firstInput:][:r.inputs] {
			value := scratch[int(x.feature)-r.firstColumn]
			switch {
			case x.coding == categoryPlace:
				value = float64(in.features[x.feature].Category(value) + 1)
			case x.coding == missingLowest && math.IsNaN(value):
				value = math.Inf(-1)
			}
			dst[r.firstInput+i] = value
		}
	}
}
