package text

import (
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

// java17Digits picks the digits that Java did up to version 18. They always read back as the number, but are not always the
// fewest or the closest: 2e23 comes out as 1.9999999999999998E23.
func java17Digits(value float64) decimal {
	fraction, exponent := math.Frexp(value)
	b := binary{mantissa: uint64(math.Ldexp(fraction, 53)), exponent: exponent - 1}
	b.precision = min(53, b.exponent+1075)
	if b.exponent <= 62 && value == math.Trunc(value) {
		return wholeDigits(uint64(value), b.exponent)
	}
	return b.generateDigits()
}

// A binary is the number mantissa / 2^52 * 2^exponent, of which precision bits are significant.
type binary struct {
	mantissa            uint64 // bit 52 is its highest
	exponent, precision int
}

// wholeDigits prints a whole number exactly, but for the digits that lie below a quarter of its last place.
func wholeDigits(value uint64, exponent int) decimal {
	unit := uint64(1)
	for exponent > 54 && unit*10 <= 1<<(exponent-54) {
		unit *= 10
	}
	digits := strconv.FormatUint((value+unit/2)/unit*unit, 10)
	return decimal{strings.TrimRight(digits, "0"), len(digits) - 1}
}

// generateDigits is the free-format algorithm of Steele and White: it emits digits until what is left lies within the margin
// of the number's neighbours.
func (b binary) generateDigits() decimal {
	exponent := b.estimateExponent()
	g := newGenerator(b, exponent)

	var digits []byte
	digit, low, high := g.next()
	if digit == '0' && !high {
		exponent-- // the estimate was one too high
	} else {
		digits = append(digits, digit)
	}
	if exponent < -3 || exponent >= 8 {
		low, high = false, false // scientific notation gets a second digit in any case
	}
	for !low && !high {
		digit, low, high = g.next()
		digits = append(digits, digit)
	}

	if high && (!low || g.closerAbove(digits[len(digits)-1])) {
		i := len(digits) - 1
		for ; i > 0 && digits[i] == '9'; i-- {
			digits[i] = '0'
		}
		if digits[i]++; digits[i] > '9' {
			digits[i] = '1'
			exponent++
		}
	}
	return decimal{string(digits), exponent}
}

// estimateExponent is the decimal exponent or one more, from the tangent to the logarithm at 1.5.
func (b binary) estimateExponent() int {
	leading := math.Ldexp(float64(b.mantissa), -52)
	return int(math.Floor(float64((leading-1.5)*0.289529654) + 0.176091259 + float64(float64(b.exponent)*0.301029995663981)))
}

// A generator holds what is left of the number as the fraction rest/unit of the next digit.
type generator struct {
	rest, margin, unit, tenUnits *big.Int
	// wordBits is the size of the integers in which Java works if the numbers fit, and 0 if they do not. Their overflow
	// shows in the last digit.
	wordBits int
}

func newGenerator(b binary, exponent int) *generator {
	zeros := bits.TrailingZeros64(b.mantissa)
	odd := b.mantissa >> zeros
	// As powers of two and five: value/10^exponent = odd * 2^restTwos * 5^restFives / (2^unitTwos * 5^unitFives).
	restFives, unitFives := max(-exponent, 0), max(exponent, 0)
	restTwos, unitTwos := restFives+b.exponent-52+zeros, unitFives
	marginTwos := restFives + b.exponent - b.precision
	if odd == 1 {
		marginTwos-- // the neighbour below a power of two is twice as close
	}
	common := min(restTwos, unitTwos, marginTwos)
	restTwos, unitTwos, marginTwos = restTwos-common, unitTwos-common, marginTwos-common

	g := &generator{
		rest:     power(restTwos, restFives),
		margin:   power(marginTwos, restFives),
		unit:     power(unitTwos, unitFives),
		tenUnits: power(unitTwos+1, unitFives+1),
	}
	g.rest.Mul(g.rest, new(big.Int).SetUint64(odd))

	restBits := bits.Len64(odd) + restTwos
	if restFives > 0 {
		restBits += power(0, restFives).BitLen()
	}
	switch widest := max(restBits, g.tenUnits.BitLen()); {
	case widest < 32:
		g.wordBits = 32
	case widest < 64:
		g.wordBits = 64
	}
	return g
}

func power(twos, fives int) *big.Int {
	n := new(big.Int).Exp(big.NewInt(5), big.NewInt(int64(fives)), nil)
	return n.Lsh(n, uint(twos))
}

// next takes off a digit, and reports whether stopping here, or at one more in this place, reads back as the number.
func (g *generator) next() (digit byte, low, high bool) {
	var quotient, reach big.Int
	quotient.QuoRem(g.rest, g.unit, g.rest)
	digit = '0' + byte(quotient.Uint64())
	ten := big.NewInt(10)
	g.rest.Mul(g.rest, ten)
	if g.wrap(g.margin.Mul(g.margin, ten)).Sign() <= 0 {
		return digit, true, true
	}
	above := g.wrap(reach.Add(g.rest, g.margin)).Cmp(g.tenUnits)
	return digit, g.rest.Cmp(g.margin) < 0, above > 0 || above == 0 && g.wordBits == 0
}

// closerAbove reports whether the last digit should be rounded up. A tie goes to the even one.
func (g *generator) closerAbove(lastDigit byte) bool {
	side := new(big.Int).Lsh(g.rest, 1).Cmp(g.tenUnits)
	return side > 0 || side == 0 && lastDigit%2 == 1
}

// wrap makes n, which is not negative, overflow as a signed word would.
func (g *generator) wrap(n *big.Int) *big.Int {
	if g.wordBits == 0 {
		return n
	}
	spare := 64 - g.wordBits
	low := new(big.Int).And(n, new(big.Int).SetUint64(math.MaxUint64)).Uint64()
	return n.SetInt64(int64(low<<spare) >> spare)
}
