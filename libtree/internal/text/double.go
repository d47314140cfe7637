package text

import (
	"math"
	"strconv"
	"strings"
)

// JavaDouble prints a number as Double.toString does on Java 17.
func JavaDouble(value float64) string { return layOut(value, java17Digits) }

// A decimal is the number d.ddd times ten to the exponent.
type decimal struct {
	digits   string
	exponent int
}

// layOut prints a number in Java's format, with the digits that digitsOf picks for a positive, finite number.
func layOut(value float64, digitsOf func(float64) decimal) string {
	switch {
	case math.IsNaN(value):
		return "NaN"
	case math.Signbit(value):
		return "-" + layOut(-value, digitsOf)
	case math.IsInf(value, 1):
		return "Infinity"
	case value == 0:
		return "0.0"
	}
	d := digitsOf(value)
	switch {
	case d.exponent < -3 || d.exponent >= 7:
		return withPoint(d.digits, 1) + "E" + strconv.Itoa(d.exponent)
	case d.exponent < 0:
		return "0." + strings.Repeat("0", -d.exponent-1) + d.digits
	}
	return withPoint(d.digits, d.exponent+1)
}

// withPoint puts a point after the given number of digits, and adds zeros so that at least one digit follows it.
func withPoint(digits string, whole int) string {
	digits += strings.Repeat("0", max(whole+1-len(digits), 0))
	return digits[:whole] + "." + digits[whole:]
}

// shortestDigits picks the fewest digits that read back as the number.
func shortestDigits(value float64) decimal {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(value, 'e', -1, 64), "e")
	exponent, _ := strconv.Atoi(power)
	return decimal{strings.Replace(mantissa, ".", "", 1), exponent}
}
