package split

import "math"

// Bounds confine the mean, in fixed point, of every leaf below a node. A split on a monotonic feature divides them.
type Bounds struct{ Lower, Upper float64 }

// Unbounded is the bounds of a root.
var Unbounded = Bounds{math.Inf(-1), math.Inf(1)}

// Clip returns the nearest value within the bounds.
func (b Bounds) Clip(value float64) float64 { return max(b.Lower, min(b.Upper, value)) }

// Divide returns the bounds of the two sides of a split, given their means. If the direction is 1, no leaf on the left can
// then exceed one on the right; if it is -1, the reverse.
func (b Bounds) Divide(direction int, leftMean, rightMean float64) (left, right Bounds) {
	middle := float64(b.Clip(leftMean)/2) + float64(b.Clip(rightMean)/2)
	switch {
	case direction > 0:
		return Bounds{b.Lower, middle}, Bounds{middle, b.Upper}
	case direction < 0:
		return Bounds{middle, b.Upper}, Bounds{b.Lower, middle}
	default:
		return b, b
	}
}

// Direction is 1 if the mean must rise with a feature, -1 if it must fall, and otherwise 0.
func (r *Rules) Direction(feature int) int {
	if r.Directions == nil {
		return 0
	}
	return r.Directions[feature]
}

func isAgainst(direction int, leftMean, rightMean float64) bool {
	return direction > 0 && leftMean > rightMean || direction < 0 && leftMean < rightMean
}
