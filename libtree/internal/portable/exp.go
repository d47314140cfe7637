// Package portable has the arithmetic whose results reach a model under native rules, and so must be the same on every CPU.
// The standard library's Exp and Log are not, and Go fuses a multiplication with an addition on some architectures unless
// the product is converted explicitly, as every one here is.
package portable

import "math"

// The constants of Exp, which its vector kernel shares.
const (
	// ExpLimit bounds the argument, which keeps every result finite and normal.
	ExpLimit = 700
	// RoundingShift, when added to a number below 2^51, leaves the nearest integer in the low bits of the sum.
	RoundingShift = 3 << 51
	// Ln2High is ln 2 cut to 32 bits, so that its product with an exponent is exact.
	Ln2High = 0x1.62e42feep-1
	Ln2Low  = math.Ln2 - Ln2High
)

// ExpSeries holds 1/n! from n = 13 down to 2.
var ExpSeries = [...]float64{
	1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
	1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2,
}

// Exp returns e^x to within two units in the last place, after clamping x to ±ExpLimit.
func Exp(x float64) float64 {
	if x > ExpLimit {
		x = ExpLimit
	} else if x < -ExpLimit {
		x = -ExpLimit
	}
	// e^x = 2^k e^r, with |r| <= ln(2)/2.
	shifted := float64(x*math.Log2E) + RoundingShift
	k := shifted - RoundingShift
	r := (x - float64(k*Ln2High)) - float64(k*Ln2Low)

	// Odd and even terms form two short chains in place of one long one.
	square := float64(r * r)
	odd, even := ExpSeries[0], ExpSeries[1]
	for i := 2; i < len(ExpSeries); i += 2 {
		odd = float64(odd*square) + ExpSeries[i]
		even = float64(even*square) + ExpSeries[i+1]
	}
	series := 1 + (r + float64(square*(even+float64(odd*r))))
	return float64(series * math.Float64frombits((math.Float64bits(shifted)+1023)<<52))
}
