package portable

import "math"

// Log returns the natural logarithm of a positive, finite x, to within two units in the last place.
func Log(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, exponent = 2*fraction, exponent-1
	}
	// ln f = 2 atanh(s) = 2 (s + s³/3 + s⁵/5 + ...), with s = (f-1)/(f+1) and |s| < 0.172.
	s := (fraction - 1) / (fraction + 1)
	square := float64(s * s)
	var tail float64
	for _, coefficient := range atanhSeries {
		tail = float64((tail + coefficient) * square)
	}
	k := float64(exponent)
	return float64(k*Ln2High) + (float64(2*(s+float64(s*tail))) + float64(k*Ln2Low))
}

var atanhSeries = [...]float64{1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3}
