package split

import (
	"math"
	"sync"

	"github.com/libtree-ml/libtree/libtree/internal/portable"
)

// A Criterion measures how mixed the classes of some rows are.
type Criterion interface {
	// Cost is the impurity of rows whose classes have the given weights, times total, the sum of those.
	// The weights are whole numbers in some unit, and classes that the node lacks are left out.
	Cost(weights []float64, total float64) float64
}

// Gini is the chance that two rows drawn at random differ in class.
type Gini struct{}

// Cost implements Criterion.
func (Gini) Cost(weights []float64, total float64) float64 {
	var mixed float64
	for _, weight := range weights {
		mixed += float64(weight * (total - weight))
	}
	return mixed / total
}

// Entropy is Shannon's, in bits.
type Entropy struct{}

// Cost implements Criterion.
func (Entropy) Cost(weights []float64, total float64) float64 {
	small := smallXLogX()
	cost := xLogX(small, total)
	for _, weight := range weights {
		cost -= xLogX(small, weight)
	}
	return float64(cost * math.Log2E)
}

// smallXLogX holds x ln x for the row counts of small nodes, where most cuts are scored.
var smallXLogX = sync.OnceValue(func() []float64 {
	values := make([]float64, 1<<14)
	for x := 1; x < len(values); x++ {
		values[x] = xLogX(nil, float64(x))
	}
	return values
})

func xLogX(small []float64, x float64) float64 {
	if x < float64(len(small)) {
		return small[int(x)]
	}
	return float64(x * portable.Log(x))
}
