package random

import (
	"math"
	"sort"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
)

// RandomSplit returns, for each weight, the ascending rows that pyspark's RDD.randomSplit puts in that part. Rows are numbered
// through all partitions, whose sizes are given. Scala's randomSplit and that of a DataFrame draw differently.
func RandomSplit(partitions []int, weights []float64, seed int64) ([][]uint32, error) { //nolint:revive // the name is Spark's
	bounds, err := upperBounds(weights)
	if err != nil {
		return nil, err
	}
	if err := checkPartitions(partitions); err != nil {
		return nil, err
	}
	parts := make([][]uint32, len(weights))
	row := uint32(0)
	for partition, size := range partitions {
		source := newTwister(seed ^ int64(partition))
		for range 10 { // pyspark's way to part the streams of nearby seeds
			source.skipCoin()
		}
		for range size {
			draw := source.nextDouble()
			// The last bound may be rounded to just below 1. pyspark drops a row that lands above it.
			if part := sort.Search(len(bounds), func(i int) bool { return draw < bounds[i] }); part < len(parts) {
				parts[part] = append(parts[part], row)
			}
			row++
		}
	}
	return parts, nil
}

// upperBounds shares [0, 1) among the weights.
func upperBounds(weights []float64) ([]float64, error) {
	var total float64
	for i, weight := range weights {
		if !(weight >= 0) {
			return nil, fault.Invalid("weights[%d] is %v, but a weight must be zero or more", i, weight)
		}
		total += weight
	}
	if total == 0 || math.IsInf(total, 1) {
		return nil, fault.Invalid("the weights %v add up to %v, but their sum must be positive and finite", weights, total)
	}
	bounds := make([]float64, len(weights))
	var bound float64
	for i, weight := range weights {
		bound += weight / total
		bounds[i] = bound
	}
	return bounds, nil
}

func checkPartitions(partitions []int) error {
	room := int64(math.MaxUint32)
	for i, size := range partitions {
		if size < 0 {
			return fault.Invalid("partitions[%d] is %d, but a row count must be zero or more", i, size)
		}
		if room -= int64(size); room < 0 {
			return fault.Invalid("the partitions hold more than %d rows, which is the limit", uint32(math.MaxUint32))
		}
	}
	return nil
}
