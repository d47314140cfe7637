package crmath

import (
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/crmath/precise"
)

const (
	expTableBits = 8
	expSteps     = 1 << expTableBits // table entries per doubling of the result

	expNormal    = 708 // up to this |x|, the result and its power of two are normal floats
	expOverflow  = 710
	expUnderflow = -746

	fractionBits = 52
	exponentBias = 1023
	minExponent  = 1 - exponentBias
)

// Exp returns e**x, correctly rounded. Its special cases are those of [math.Exp].
func Exp(x float64) float64 {
	if !(math.Abs(x) <= expNormal) {
		return expExtreme(x)
	}
	significand, exponent := expEstimate(x)
	if nearest, certain := significand.round(); certain {
		return nearest * math.Float64frombits(uint64(exponent+exponentBias)<<fractionBits)
	}
	return precise.Nearest(precise.Exp(precise.From(x)))
}

// expExtreme is Exp for NaN and near the ends of the range.
func expExtreme(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x > expOverflow:
		return math.Inf(1)
	case x < expUnderflow:
		return 0
	}
	significand, exponent := expEstimate(x)
	// A subnormal result has fewer bits. Adding the smallest normal number makes the sum round at the last of them.
	var offset float64
	if smallestNormal := math.Ldexp(1, minExponent-exponent); significand.hi+significand.lo < smallestNormal {
		offset = smallestNormal
		raised := exactSum(offset, significand.hi)
		significand = pair{raised.hi, raised.lo + significand.lo}
	}
	if nearest, certain := significand.round(); certain {
		return math.Ldexp(nearest-offset, exponent)
	}
	return precise.Nearest(precise.Exp(precise.From(x)))
}

// expEstimate returns e**x as significand * 2**exponent.
//
// With x = k*ln(2)/256 + r, that is 2**(k/256) * e**r for |r| < 2**-9.5. The terms 1 + r are carried exactly. The rest is
// below 2**-20 and meets ten roundings of 2**-53 each, which makes 2**-69.7; the series is cut off at 2**-79.
func expEstimate(x float64) (significand pair, exponent int) {
	const roundsToWhole = 0x1.8p52 // a sum with this has its whole part in the low bits
	shifted := float64(x*(expSteps/math.Ln2)) + roundsToWhole
	k, steps := shifted-roundsToWhole, int(int32(math.Float64bits(shifted)))

	// The first product and difference are exact, since expStepHi has few bits.
	rHi, rLo := x-float64(k*expStepHi), float64(k*-expStepLo)
	r := rHi + rLo
	square := float64(r * r)
	high := (float64(r*(1.0/120)) + 1.0/24) + float64(square*(1.0/720))
	series := (float64(r*(1.0/6)) + float64(square*high)) + 0.5
	rest := float64(square*series) + rLo

	power := expTable[steps&(expSteps-1)]
	linear := exactProduct(power.hi, rHi)
	sum := exactSum(power.hi, linear.hi)
	crumbs := (sum.lo + linear.lo) + float64(power.lo*(1+r))
	return pair{sum.hi, float64(power.hi*rest) + crumbs}, steps >> expTableBits
}
