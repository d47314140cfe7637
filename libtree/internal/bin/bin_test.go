package bin

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDistinctEqualsAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var counter Counter
	for _, kinds := range []int{1, 5, fewValues - 3, fewValues + 100, 20_000} {
		pool := []float64{math.NaN(), 0, math.Copysign(0, -1), math.Inf(1), math.Inf(-1)}
		for range kinds {
			pool = append(pool, math.Ldexp(random.NormFloat64(), random.IntN(80)-40))
		}
		var values, weights []float64
		byValue := map[float64]float64{}
		for range 30_000 {
			value, weight := pool[random.IntN(len(pool))], random.Float64()
			if values, weights = append(values, value), append(weights, weight); !math.IsNaN(value) {
				byValue[value] += weight
			}
		}
		var want []Count
		for _, value := range slices.Sorted(maps.Keys(byValue)) {
			want = append(want, Count{value, byValue[value]})
		}
		require.True(t, slices.Equal(want, counter.Distinct(values, weights)), "%d kinds", kinds)
	}
}

func evenCounts(n int) []Count {
	counts := make([]Count, n)
	for i := range counts {
		counts[i] = Count{float64(i), 1}
	}
	return counts
}

func TestQuantilesAreEven(t *testing.T) {
	assert.Equal(t, []float64{0.5, 1.5}, quantileThresholds(evenCounts(3), 3))
	assert.Equal(t, []float64{24.5, 49.5, 74.5}, quantileThresholds(evenCounts(100), 4))
	assert.Len(t, quantileThresholds(evenCounts(256), 255), 254)
	assert.Empty(t, quantileThresholds(nil, 255))
}

func TestACommonValueTakesOneBin(t *testing.T) {
	for _, common := range []int{0, 500, 999} {
		counts := evenCounts(1000)
		counts[common].Weight = 1e6
		thresholds := quantileThresholds(counts, 50)
		assert.Len(t, thresholds, 49)
		bin, _ := slices.BinarySearch(thresholds, float64(common))
		for _, neighbour := range []int{common - 1, common + 1} {
			if other, _ := slices.BinarySearch(thresholds, float64(neighbour)); 0 <= neighbour && neighbour < 1000 {
				assert.NotEqual(t, bin, other)
			}
		}
	}
}
