package learn

import (
	"maps"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/portable"
	"github.com/libtree-ml/libtree/libtree/plugin"
)

// The keys that a fit derives from its seed. Trees take those from 0 on.
const shuffleKey = -1

func (f *fit) weight(row uint32) float64 {
	if f.weights == nil {
		return 1
	}
	return f.weights[row]
}

// stackRows puts the labels and weights of a holdout table after those of the data.
func (f *fit) stackRows() error {
	f.labels, f.weights = f.Data.Labels, f.Data.Weights
	if f.Holdout != nil {
		f.labels = slices.Concat(f.labels, f.Holdout.Labels)
		if f.weights != nil || f.Holdout.Weights != nil {
			f.weights = slices.Concat(f.Data.AllWeights(), f.Holdout.AllWeights())
		}
	}
	const bytesPerRow = 32 // what any learner keeps; each claims the rest itself
	return f.budget.Claim(int64(len(f.labels))*bytesPerRow, "the labels")
}

// weighClasses multiplies each row's weight by that of its class.
func (f *fit) weighClasses() error {
	if f.classWeights == nil && f.balance == "" {
		return nil
	}
	classes := f.model.Classes
	factors := slices.Repeat([]float64{1}, len(classes))
	for _, label := range slices.Sorted(maps.Keys(f.classWeights)) {
		class := f.model.Class(float64(label))
		if class < 0 {
			return fault.Invalid("class_weight names the class %d, which no row has", label)
		}
		factors[class] = f.classWeights[label]
	}
	if f.balance != "" {
		totals, all := make([]float64, len(classes)), 0.0
		for row := range f.Data.Labels {
			totals[int(f.labels[row])] += f.Data.Weight(row)
			all += f.Data.Weight(row)
		}
		for class, total := range totals {
			if total > 0 {
				factors[class] = all / float64(len(classes)) / total
			}
		}
	}
	weights := make([]float64, len(f.labels))
	for row, label := range f.labels {
		weights[row] = f.weight(uint32(row)) * factors[int(label)]
	}
	f.weights = weights
	return nil
}

// selectRows sorts the rows that have weight into those to train on and those to validate on.
func (f *fit) selectRows() error {
	given, mask := len(f.Data.Labels), f.Data.Validation
	f.rows = make([]uint32, 0, given)
	for row := range uint32(len(f.labels)) {
		switch {
		case f.weight(row) == 0:
		case int(row) >= given || mask != nil && mask[row]:
			f.validationRows = append(f.validationRows, row)
		default:
			f.rows = append(f.rows, row)
		}
	}
	if f.earlyStopping == "true" && mask == nil && f.Holdout == nil {
		f.rows, f.validationRows = f.holdOut(0, f.validationFraction)
		f.order = nil
	}
	switch {
	case len(f.rows) == 0:
		return fault.Invalid("no row with a weight above zero is left to train on")
	case len(f.validationRows) == 0 && (mask != nil || f.earlyStopping == "true"):
		return fault.Invalid("early stopping has no rows to validate on, out of %d sample(s); raise validation_fraction", given)
	}
	for _, row := range f.rows {
		f.totalWeight += f.weight(row)
	}

	f.problem = &plugin.Fit{Labels: f.labels[:given], Classes: len(f.model.Classes), Params: map[string]string{}}
	for _, p := range f.model.Params {
		f.problem.Params[p.Name] = p.Value
	}
	if f.weights != nil || len(f.rows) < given {
		f.problem.Weights = make([]float64, given)
		for _, row := range f.rows {
			f.problem.Weights[row] = f.weight(row)
		}
	}
	return nil
}

// shuffled returns the training rows in a random order, the same on every call.
func (f *fit) shuffled() []uint32 {
	if f.order == nil {
		f.order = slices.Clone(f.rows)
		key := portable.Key(f.seed).Child(shuffleKey)
		for i := range f.order {
			j := key.Child(i).Below(i + 1)
			f.order[i], f.order[j] = f.order[j], f.order[i]
		}
	}
	return f.order
}

// holdOut divides the training rows in two, so that each class gives up the same share. Folds of one share do not overlap.
func (f *fit) holdOut(fold int, share float64) (kept, held []uint32) {
	isHeld, seen := make([]bool, len(f.labels)), make([]float64, max(1, len(f.model.Classes)))
	for _, row := range f.shuffled() {
		class := 0
		if len(seen) > 1 {
			class = int(f.labels[row])
		}
		place := seen[class] + float64(fold)
		isHeld[row] = int((place+1)*share) > int(place*share)
		seen[class]++
	}
	for _, row := range f.rows {
		if isHeld[row] {
			held = append(held, row)
		} else {
			kept = append(kept, row)
		}
	}
	return kept, held
}
