package learn

import (
	"math"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/hist"
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/memory"
	"github.com/libtree-ml/libtree/libtree/internal/model"
)

// A target is the labels and weights in fixed point, which all trees of a forest share.
type target struct {
	units hist.Units
	// weights holds each row's weight as a mass that counts no row. It is nil if every weight is 1.
	weights []int64

	classes    []uint16
	classCount int  // 0 in regression
	allClasses bool // whether a node keeps the classes that it lacks

	labels []float64
	center float64 // a typical label, taken from all, so that an offset wastes no bits
	sums   []int64 // weight times (label - center)
}

func (f *fit) newTarget() *target {
	t := &target{labels: f.labels, classCount: len(f.model.Classes)}
	t.units = hist.NewUnits(len(f.rows), 0, f.totalWeight, repeatBits)
	if f.weights == nil {
		t.units.Weight = 1
	} else {
		t.weights = memory.Large[int64](len(t.labels))
		for _, row := range f.rows {
			t.weights[row] = max(1, int64(math.RoundToEven(f.weights[row]*t.units.Weight))) << t.units.CountBits
		}
	}
	if f.Task == model.Classification {
		t.units.Sum = t.units.Weight // the sum of a class indicator is a weight
		t.classes = make([]uint16, len(t.labels))
		for row, label := range t.labels {
			t.classes[row] = uint16(label)
		}
		return t
	}

	// Labels are weighted by the rounded weights, so that a leaf's value is a true mean even where rounding was coarse.
	t.center = typicalLabel(t.labels, f.rows)
	weighted := func(row uint32) float64 {
		return float64(t.units.RealWeight(t.weight(row)) * (t.labels[row] - t.center))
	}
	var total float64
	for _, row := range f.rows {
		total += math.Abs(weighted(row))
	}
	t.units.Sum = hist.NewUnits(len(f.rows), total, 0, repeatBits).Sum
	t.sums = memory.Large[int64](len(t.labels))
	for _, row := range f.rows {
		t.sums[row] = int64(math.RoundToEven(weighted(row) * t.units.Sum))
	}
	return t
}

// typicalLabel is the median of about a hundred labels.
func typicalLabel(labels []float64, rows []uint32) float64 {
	var some []float64
	for i := 0; i < len(rows); i += len(rows)/101 + 1 {
		some = append(some, labels[rows[i]])
	}
	slices.Sort(some)
	return some[len(some)/2]
}

func (t *target) weight(row uint32) int64 {
	if t.weights == nil {
		return 1 << (t.units.CountBits & 63)
	}
	return t.weights[row]
}

// A sample holds the rows of one node side by side, as the histogram kernels take them.
type sample struct {
	hist.Sample

	// In classification, masses has the mass of each class that the node holds, and present has their numbers.
	// A value's Sum is a position in those. Deep nodes hold few classes, and so get small histograms.
	present  []uint16
	masses   []int64
	mixed    bool
	byClass  []int64 // scratch, zero between nodes
	position []int64
}

// load gathers the rows of a node, each of which is in the tree bag[row] times.
func (s *sample) load(t *target, rows []uint32, bag []uint8) {
	if cap(s.Values) < len(rows) {
		s.Values = memory.Large[kernel.Pair](len(rows) + len(rows)/64)
	}
	s.Rows, s.Values, s.ClassTotals = rows, s.Values[:len(rows)], nil
	if t.classCount > 0 {
		s.loadClasses(t, bag)
		return
	}
	var total kernel.Pair
	for i, row := range rows {
		times := int64(bag[row])
		s.Values[i] = kernel.Pair{Sum: times * t.sums[row], Mass: times*t.weight(row) + 1}
		total = total.Plus(s.Values[i])
	}
	s.Total = total
}

func (s *sample) loadClasses(t *target, bag []uint8) {
	if s.byClass == nil {
		s.byClass, s.position = make([]int64, t.classCount), make([]int64, t.classCount)
	}
	// The gather has a loop to itself, so that many of its cache misses are in flight at once.
	values, classes, byClass := s.Values, t.classes, s.byClass
	for i, row := range s.Rows {
		values[i] = kernel.Pair{Sum: int64(classes[row]), Mass: int64(bag[row])*t.weight(row) + 1}
	}
	s.present, s.masses, s.Total = s.present[:0], s.masses[:0], kernel.Pair{}
	for _, value := range values {
		if byClass[value.Sum] == 0 {
			s.present = append(s.present, uint16(value.Sum))
		}
		byClass[value.Sum] += value.Mass
	}
	if s.mixed = len(s.present) > 1; t.allClasses {
		s.present = s.present[:0]
		for class := range t.classCount {
			s.present = append(s.present, uint16(class))
		}
	}
	slices.Sort(s.present)
	for i, class := range s.present {
		s.masses = append(s.masses, byClass[class])
		s.Total.Mass += byClass[class]
		s.position[class], byClass[class] = int64(i), 0
	}
}

// numberClasses turns each value's class into its position among those present.
func (s *sample) numberClasses() {
	s.ClassTotals = s.masses
	for i := range s.Values {
		s.Values[i].Sum = s.position[s.Values[i].Sum]
	}
}

// asIndicator restates a node of two classes as a regression on 0 and 1, whose squared error is half its Gini impurity.
func (s *sample) asIndicator(units *hist.Units) {
	for i, value := range s.Values {
		s.Values[i].Sum = s.position[value.Sum] * units.FixedWeight(value.Mass)
	}
	s.Total.Sum = units.FixedWeight(s.masses[1])
}

// isPure reports whether all rows have one label.
func (s *sample) isPure(t *target) bool {
	if t.classCount > 0 {
		return !s.mixed
	}
	first := t.labels[s.Rows[0]]
	return !slices.ContainsFunc(s.Rows[1:], func(row uint32) bool { return t.labels[row] != first })
}

// leafValues sets the shares of the classes, or the mean label.
func (s *sample) leafValues(t *target, values []float64) {
	weight := t.units.RealWeight(s.Total.Mass)
	switch {
	case t.classCount > 0:
		for i, class := range s.present {
			values[class] = t.units.RealWeight(s.masses[i]) / weight
		}
	case s.isPure(t):
		values[0] = t.labels[s.Rows[0]]
	default:
		values[0] = t.center + t.units.RealSum(s.Total)/weight
	}
}
