package spark

import (
	"maps"
	"math"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/bin"
	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/spark/random"
	"github.com/libtree-ml/libtree/libtree/internal/spark/scala"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

func (f *fit) possibleBins() int { return min(f.maxBins, len(f.rows)) }

func (f *fit) binFeatures() error {
	t := f.Data.Table
	if err := bin.ClaimChoosing(&f.budget, t); err != nil {
		return err
	}
	sample, fraction := f.thresholdSample()
	counters := make([]bin.Counter, f.team.Size())
	features := make([]bin.Feature, t.Columns())
	f.unordered = make([]bool, t.Columns())
	mostUnordered := int(log2(float64(f.possibleBins()/2+1)) + 1)

	err := bin.EachColumn(f.team, t, sample, func(worker *parallel.Team, column int, rows []uint32, values []float64) error {
		if arity, ok := f.arities[column]; ok {
			features[column] = categoricalFeature(arity)
			f.unordered[column] = f.classCount > 2 && 2 <= arity && arity <= mostUnordered
			return nil
		}
		counts := f.countValues(&counters[worker.ID()], rows, values, float64(fraction*f.weight))
		thresholds := pickThresholds(counts, f.possibleBins()-1, float64(fraction*f.weight))
		if len(thresholds) >= bin.MaxBins {
			return fault.Invalid("feature %d would have %d bins, but the limit is %d; lower maxBins", column, len(thresholds)+1, bin.MaxBins)
		}
		features[column] = bin.Feature{Thresholds: thresholds, NaNBin: len(thresholds)}
		return nil
	})
	if err != nil {
		return err
	}
	f.bins, err = bin.Apply(f.team, bin.Input{Tables: []table.Table{t}, Features: features}, &f.budget)
	return err
}

// thresholdSample returns the rows from which thresholds are found, and the fraction of all that was aimed at.
func (f *fit) thresholdSample() ([]uint32, float64) {
	bins := int32(f.possibleBins())
	wanted := int(max(bins*bins, 10_000)) // overflows as Spark's does
	if wanted >= len(f.rows) {
		return f.rows, 1
	}
	fraction := float64(wanted) / float64(len(f.rows))
	rows := random.ThresholdSample(f.seed, f.partitions, fraction)
	for i, position := range rows {
		rows[i] = f.rows[position]
	}
	return rows, fraction
}

// categoricalFeature puts each value in the bin of its whole part, and NaN in bin 0.
func categoricalFeature(arity int) bin.Feature {
	feature := bin.Feature{Categories: []float64{0}}
	for category := 1; category < arity; category++ {
		feature.Categories = append(feature.Categories, float64(category))
		feature.Thresholds = append(feature.Thresholds, math.Nextafter(float64(category), 0))
	}
	return feature
}

// countValues returns the weight of each distinct value, ascending, with NaN last. Spark never counts zeros: it gives zero
// whatever the other values lack of the expected weight, which in a sample can invent zeros, or lose them.
func (f *fit) countValues(counter *bin.Counter, rows []uint32, values []float64, expected float64) []bin.Count {
	counts := f.distinct(counter, rows, values)
	nan := bin.Count{Value: math.NaN()}
	for i, value := range values {
		if math.IsNaN(value) {
			nan.Weight += f.Data.Weight(int(rows[i]))
		}
	}
	if nan.Weight > 0 {
		counts = append(counts, nan)
	}
	var seen float64
	for _, count := range counts {
		seen += count.Weight
	}
	// The tolerance does not grow with the weights, so the rounding of a sum of large ones can invent a zero too.
	tolerance, rounding := float64(epsilon*float64(len(values))*100), epsilon*float64(len(counts))*seen
	if f.Data.Weights != nil && math.Abs(expected-seen-tolerance) <= rounding {
		seen = sumInMapOrder(counts)
	}
	if expected-seen > tolerance {
		counts = bin.WithZero(counts, expected-seen)
	}
	return counts
}

// sumInMapOrder adds up weights in the order of the Scala map from value to weight in which Spark holds them.
func sumInMapOrder(counts []bin.Count) (total float64) {
	weights := make(map[int][]float64, len(counts))
	for _, count := range counts {
		key := scala.DoubleKey(count.Value)
		weights[key] = append(weights[key], count.Weight)
	}
	keys := slices.Collect(maps.Keys(weights))
	scala.TrieOrder(keys)
	for _, key := range keys {
		for _, weight := range weights[key] {
			total += weight
		}
	}
	return total
}

// distinct adds up the weights of each value within partitions, and then across them.
func (f *fit) distinct(counter *bin.Counter, rows []uint32, values []float64) []bin.Count {
	if f.Data.Weights == nil {
		return counter.Distinct(values, nil)
	}
	var partValues, partWeights []float64
	f.byPartition(rows, func(rows []uint32) {
		for _, count := range counter.Distinct(values[:len(rows)], table.Pick(f.Data.Weights, rows)) {
			partValues, partWeights = append(partValues, count.Value), append(partWeights, count.Weight)
		}
		values = values[len(rows):]
	})
	return counter.Distinct(partValues, partWeights)
}

// pickThresholds takes the midpoints between values, or, if those are more than wanted, the ones nearest to even steps of
// the total weight.
func pickThresholds(counts []bin.Count, wanted int, total float64) []float64 {
	var thresholds []float64
	stride := total / float64(wanted+1)
	target, cumulative := stride, 0.0
	for i := 1; i < len(counts); i++ {
		cumulative += counts[i-1].Weight
		if len(counts)-1 > wanted && !(math.Abs(cumulative-target) < math.Abs(cumulative+counts[i].Weight-target)) {
			continue
		}
		target += stride
		// A NaN threshold sends every row the same way, so Spark never splits on it.
		if middle := (counts[i-1].Value + counts[i].Value) / 2; !math.IsNaN(middle) {
			thresholds = append(thresholds, middle)
		}
	}
	return thresholds
}
