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

// Choose picks numeric bins for every column, from some of its rows. Weights has one for each row of the table, or is nil.
// Missing values get one more bin than maxBins, the last.
func Choose(team *parallel.Team, t table.Table, rows []uint32, weights []float64, maxBins int) ([]Feature, error) {
	rows = Sample(rows, max(minSample, samplePerBin*maxBins))
	total := totalWeight(table.Pick(weights, rows), len(rows))
	features, counters := make([]Feature, t.Columns()), make([]Counter, team.Size())
	return features, EachColumn(team, t, rows, func(worker *parallel.Team, column int, nonZero []uint32, values []float64) error {
		weights := table.Pick(weights, nonZero)
		counts := counters[worker.ID()].Distinct(values, weights)
		if len(nonZero) < len(rows) {
			counts = WithZero(counts, max(0, total-totalWeight(weights, len(nonZero))))
		}
		features[column] = Numeric(counts, maxBins)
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

// Sample draws one row from each of size equal stretches, which suits sorted and periodic tables alike.
func Sample(rows []uint32, size int) []uint32 {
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

// Categories counts the rows of each value that a column has in some rows. It reads them all, so that none is overlooked.
func Categories(t table.Table, column int, rows []uint32) (map[float64]int, error) {
	var (
		counter Counter
		counts  = map[float64]int{}
		buffer  = make([]float64, min(len(rows), minSample))
	)
	for block := range slices.Chunk(rows, minSample) {
		values := buffer[:len(block)]
		table.ReadColumns(t, values, 0, block, column, column+1)
		for _, count := range counter.Distinct(values, nil) {
			if count.Value != math.Trunc(count.Value) || math.IsInf(count.Value, 0) {
				return nil, fault.Invalid("categorical feature %d has the value %v in row %d; categories must be whole numbers, or NaN if missing",
					column, count.Value, block[slices.Index(values, count.Value)])
			}
			counts[count.Value] += int(count.Weight)
		}
		if len(counts) >= MaxBins {
			return nil, fault.Invalid("categorical feature %d has more than %d categories, which is the limit", column, MaxBins-1)
		}
	}
	return counts, nil
}
