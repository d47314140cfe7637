// Package crmath computes exp and log correctly rounded: each result is the float64 nearest to the true value, and so has
// the same bits on every CPU, which those of package math do not.
//
// Each function follows Ziv's strategy. A table and a short series give the result as the sum of two floats, good to 69 bits.
// That settles the rounding in all but about one call in 45,000, which is then repeated at high precision.
//
// Go may fuse a product into the sum that follows it, so every such product here is in math.FMA or in float64(...).
package crmath

import "math"

//go:generate go run gen.go

// maxError bounds the relative error of the fast paths, the roundings in pair.round included.
const maxError = 0x1p-69

// pair is the unevaluated sum hi + lo, where lo is much the smaller.
type pair struct{ hi, lo float64 }

// exactSum returns a + b with no rounding error. It needs |a| >= |b|, or a = 0.
func exactSum(a, b float64) pair {
	sum := a + b
	return pair{sum, b - (sum - a)}
}

// exactProduct returns a * b with no rounding error.
func exactProduct(a, b float64) pair {
	product := float64(a * b)
	return pair{product, math.FMA(a, b, -product)}
}

// round returns the float nearest to p, and whether it is also the nearest to every value within maxError of p.
func (p pair) round() (nearest float64, certain bool) {
	margin := float64(p.hi * maxError)
	nearest = p.hi + (p.lo + margin)
	return nearest, nearest == p.hi+(p.lo-margin)
}
