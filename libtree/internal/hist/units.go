// Package hist adds up the rows of a node, bin by bin.
//
// Each row is rounded once to fixed point. From there on sums are exact, so the order of adding does not matter, and a
// node's histogram less one child's is exactly the other child's.
package hist

import (
	"math"
	"math/bits"

	"github.com/libtree-ml/libtree/libtree/internal/kernel"
)

const (
	// sumBits leaves one bit of an int64 for the sign, and one for what rounding adds.
	sumBits = 62
	// weightBits keeps every total weight exact in a float64.
	weightBits = 50
	// maxExponent keeps a scale, and the gains computed with it, within the range of a float64.
	maxExponent = 900
)

// Units is the fixed-point format of one tree's sums.
type Units struct{ kernel.Scale }

// NewUnits returns the finest units in which no sum overflows, given the number of rows, the total magnitude of their
// sums, and their total weight. Each row may be added up to 2^repeatBits times.
func NewUnits(rows int, totalSum, totalWeight float64, repeatBits int) Units {
	countBits := bits.Len(uint(rows))
	return Units{kernel.Scale{
		Sum:       scaleBelow(totalSum, sumBits-repeatBits),
		Weight:    scaleBelow(totalWeight, min(weightBits, sumBits-countBits)-repeatBits),
		CountBits: uint64(countBits),
	}}
}

// scaleBelow returns the largest power of two that keeps total below 2^limitBits.
func scaleBelow(total float64, limitBits int) float64 {
	_, exponent := math.Frexp(total)
	return math.Ldexp(1, min(limitBits-exponent, maxExponent))
}

// Count is the number of rows in a mass.
func (u *Units) Count(mass int64) int64 { return mass & (1<<(u.CountBits&63) - 1) }

// FixedWeight is the weight of a mass, in fixed point.
func (u *Units) FixedWeight(mass int64) int64 { return mass >> (u.CountBits & 63) }

// RealWeight is the weight of a mass, in the caller's own unit.
func (u *Units) RealWeight(mass int64) float64 {
	return float64(float64(u.FixedWeight(mass)) / u.Weight)
}

// RealSum is the sum of a pair, in the caller's own unit.
func (u *Units) RealSum(pair kernel.Pair) float64 { return float64(float64(pair.Sum) / u.Sum) }
