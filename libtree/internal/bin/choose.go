package bin

import (
	"math"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/portable"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// Thresholds come from a sample of the rows: at least minSample, and enough to put samplePerBin in each bin.
const (
	minSample    = 1 << 16
	samplePerBin = 16
)

// Options say how Choose bins a table.
type Options struct {
	MaxBins     int   // for the values of a numeric feature; missing ones take one more
	Categorical []int // the columns that hold categories
	Rows        []uint32
	Weights     []float64 // of every row of the table, or nil
}

// Choose picks the bins of every column under native rules. Missing values get the last bin to themselves.
func Choose(team *parallel.Team, t table.Table, options Options) ([]Feature, error) {
	features := make([]Feature, t.Columns())
	categorical := make([]bool, t.Columns())
	for _, column := range options.Categorical {
		categorical[column] = true
	}
	err := team.Each(len(options.Categorical), func(_ *parallel.Team, i int) (err error) {
		column := options.Categorical[i]
		features[column], err = categoricalFeature(t, column, options.Rows)
		return err
	})
	if err != nil {
		return nil, err
	}

	rows := sample(options.Rows, max(minSample, samplePerBin*options.MaxBins))
	total := totalWeight(table.Pick(options.Weights, rows), len(rows))
	counters := make([]Counter, team.Size())
	return features, EachColumn(team, t, rows, func(worker *parallel.Team, column int, nonZero []uint32, values []float64) error {
		if categorical[column] {
			return nil
		}
		weights := table.Pick(options.Weights, nonZero)
		counts := counters[worker.ID()].Distinct(values, weights)
		if len(nonZero) < len(rows) {
			counts = WithZero(counts, max(0, total-totalWeight(weights, len(nonZero))))
		}
		features[column] = Numeric(counts, options.MaxBins)
		return nil
	})
}

// Numeric returns the bins for some distinct values, which it may change.
func Numeric(counts []Count, maxBins int) Feature {
	thresholds := quantileThresholds(counts, maxBins)
	return Feature{Thresholds: thresholds, NaNBin: len(thresholds) + 1}
}

// Categorical returns a bin for each of some ascending categories.
func Categorical(categories []float64) Feature {
	if len(categories) == 0 {
		return Feature{NaNBin: 1}
	}
	return Feature{Thresholds: categories[:len(categories)-1], Categories: categories, NaNBin: len(categories)}
}

func totalWeight(weights []float64, rows int) (total float64) {
	if weights == nil {
		return float64(rows)
	}
	for _, weight := range weights {
		total += weight
	}
	return total
}

// sample draws one row from each of size equal stretches, which suits sorted and periodic tables alike.
func sample(rows []uint32, size int) []uint32 {
	if len(rows) <= size {
		return rows
	}
	drawn := make([]uint32, size)
	for i := range drawn {
		first, last := int64(i)*int64(len(rows))/int64(size), int64(i+1)*int64(len(rows))/int64(size)
		drawn[i] = rows[int(first)+portable.Key(0).Child(i).Below(int(last-first))]
	}
	return drawn
}

// categoricalFeature gives a bin to each value of a column. It reads every row, so that no category is overlooked.
func categoricalFeature(t table.Table, column int, rows []uint32) (Feature, error) {
	var (
		counter    Counter
		categories []float64
		buffer     = make([]float64, min(len(rows), minSample))
	)
	for block := range slices.Chunk(rows, minSample) {
		values := buffer[:len(block)]
		table.ReadColumns(t, values, 0, block, column, column+1)
		for _, count := range counter.Distinct(values, nil) {
			if count.Value != math.Trunc(count.Value) || math.IsInf(count.Value, 0) {
				return Feature{}, fault.Invalid("categorical feature %d has the value %v in row %d; categories must be whole numbers, or NaN if missing",
					column, count.Value, block[slices.Index(values, count.Value)])
			}
			categories = append(categories, count.Value)
		}
		slices.Sort(categories)
		if categories = slices.Compact(categories); len(categories) >= MaxBins {
			return Feature{}, fault.Invalid("categorical feature %d has more than %d categories, which is the limit", column, MaxBins-1)
		}
	}
	return Categorical(categories), nil
}
