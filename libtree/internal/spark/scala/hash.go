package scala

import "math"

// DoubleKey is the integer that a collection lists in the place of a Double. Scala hashes a number as the narrowest type that
// holds it, so that 1.0 and 1 are the same key. Two doubles can share one.
func DoubleKey(x float64) int {
	switch whole := x == math.Trunc(x); {
	case whole && math.MinInt32 <= x && x <= math.MaxInt32:
		return int(x)
	case whole && math.MinInt64 <= x && x < math.MaxInt64:
		return fold(uint64(int64(x)))
	case float64(float32(x)) == x:
		return int(int32(math.Float32bits(float32(x))))
	default:
		return fold(math.Float64bits(x))
	}
}

func fold(bits uint64) int { return int(int32(bits ^ bits>>32)) }
