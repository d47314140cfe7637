// Package precise computes exp and log slowly, to some 240 bits. That decides how every float64 case rounds: the hardest
// need about 160 (Lefèvre and Muller, "Worst cases for correct rounding of the elementary functions in double precision").
package precise

import (
	"math"
	"math/big"
)

// precision leaves room for the bits lost by squaring in Exp, and by cancellation in Log near 1.
const precision = 320

// From returns x, which must be finite, at the working precision.
func From(x float64) *big.Float { return newFloat().SetFloat64(x) }

// Nearest rounds x to a float64.
func Nearest(x *big.Float) float64 {
	nearest, _ := x.Float64()
	return nearest
}

// Exp returns e**x. It halves x until Taylor's series is short, and squares the sum as many times.
func Exp(x *big.Float) *big.Float {
	const reach, terms = -16, 17 // (2**-16)**18 / 18! is below the precision
	halvings := max(0, x.MantExp(nil)-reach)
	r := newFloat().SetMantExp(x, -halvings)

	// Horner's rule on terms!/n! keeps the coefficients whole, and leaves a single division.
	sum, product, coefficient := From(1), newFloat(), newFloat()
	factorial := int64(1)
	for n := int64(terms); n > 0; n-- {
		factorial *= n
		sum.Add(product.Mul(sum, r), coefficient.SetInt64(factorial))
	}
	sum.Quo(sum, coefficient)
	for range halvings {
		sum, product = product.Mul(sum, sum), sum
	}
	return sum
}

// Log returns the natural logarithm of x > 0. It solves e**y = x by Halley's method: each step triples the correct bits, so
// after two no trace is left of the first guess, nor of the CPU that made it.
func Log(x *big.Float) *big.Float {
	significand := newFloat()
	exponent := x.MantExp(significand)
	y := From(math.Log(Nearest(significand)) + float64(float64(exponent)*math.Ln2))
	for range 2 {
		power := Exp(y)
		step := newFloat().Quo(newFloat().Sub(x, power), newFloat().Add(x, power))
		y.Add(y, step.SetMantExp(step, 1))
	}
	return y
}

// Log1p returns the natural logarithm of 1 + x. It loses as many bits as |x| has leading zeros.
func Log1p(x *big.Float) *big.Float { return Log(newFloat().Add(x, From(1))) }

func newFloat() *big.Float { return new(big.Float).SetPrec(precision) }
