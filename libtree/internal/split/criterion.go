package split

import (
	"math"
	"sync"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/portable"
	"github.com/libtree-ml/libtree/libtree/plugin"
)

func init() {
	register("gini", Gini{}, true)
	register("entropy", Entropy{}, true)
	register("squared_error", SquaredError{}, false)
}

func register(name string, criterion plugin.Criterion, classifies bool) {
	// Registering fails only if the program has put its own criterion in this one's place.
	_ = plugin.Criteria().Register(name, func(fit *plugin.Fit) (plugin.Criterion, error) {
		if classifies != (fit.Classes > 0) {
			return nil, fault.Invalid("the criterion %s does not suit this task: classifiers take gini or entropy, and regressors squared_error", name)
		}
		return criterion, nil
	})
}

// IsBuiltIn reports whether a criterion is one of this package's, or none. Those need no particular unit of weight, nor the
// classes that a node lacks.
func IsBuiltIn(criterion plugin.Criterion) bool {
	switch criterion.(type) {
	case nil, Gini, Entropy, SquaredError:
		return true
	default:
		return false
	}
}

// SquaredError is the variance of the labels. Pairs has a kernel that stands in for it.
type SquaredError struct{}

// Cost implements plugin.Criterion.
func (SquaredError) Cost(sums []float64, weight float64) float64 { return -sums[0] * sums[0] / weight }

// Gini is the chance that two rows drawn at random differ in class.
type Gini struct{}

// Cost implements plugin.Criterion.
func (Gini) Cost(weights []float64, total float64) float64 {
	var mixed float64
	for _, weight := range weights {
		mixed += float64(weight * (total - weight))
	}
	return mixed / total
}

// Entropy is Shannon's, in bits.
type Entropy struct{}

// Cost implements plugin.Criterion.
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
