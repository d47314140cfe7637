package kernel

import (
	"math"
	"unsafe"
)

// Float is a type in which feature values are held.
type Float interface{ float32 | float64 }

// rung is the number of thresholds that one step of the search compares at once.
const rung = 16

// A Ladder holds up to 255 thresholds as a two-level search tree.
type Ladder[T Float] struct {
	coarse [rung]T // the last threshold of each rung
	// fine is padded with +Inf. NaN passes every threshold, and so reaches the extra rung at the end.
	fine    [NarrowBins + rung]T
	nanRank int64
}

// Set fills the ladder with ascending thresholds, and the rank to give to NaN.
func (l *Ladder[T]) Set(thresholds []float64, nanRank uint8) {
	for i := range l.fine {
		l.fine[i] = T(math.Inf(1))
	}
	for i, threshold := range thresholds {
		l.fine[i] = roundDown[T](threshold)
	}
	for i := range l.coarse {
		l.coarse[i] = l.fine[i*rung+rung-1]
	}
	l.nanRank = int64(nanRank)
}

// roundDown keeps "value <= threshold" true of exactly the same float32 values.
func roundDown[T Float](threshold float64) T {
	nearest := T(threshold)
	if float64(nearest) > threshold {
		return T(math.Nextafter32(float32(nearest), float32(math.Inf(-1))))
	}
	return nearest
}

// Rank sets dst[i] to the number of thresholds below values[first+i*stride].
func Rank[T Float](dst []uint8, ladder *Ladder[T], values []T, first, stride int) {
	if len(dst) == 0 {
		return
	}
	start, _ := &values[first], values[first+(len(dst)-1)*stride]
	switch {
	case !useAVX2:
		rank(dst, ladder, values, first, stride)
	case unsafe.Sizeof(*start) == 4:
		rankFloat32AVX2(dst, unsafe.Pointer(ladder), unsafe.Pointer(start), stride)
	default:
		rankFloat64AVX2(dst, unsafe.Pointer(ladder), unsafe.Pointer(start), stride)
	}
}

func rank[T Float](dst []uint8, ladder *Ladder[T], values []T, first, stride int) {
	for i := range dst {
		value := values[first+i*stride]
		var below uint8
		for step := uint8(NarrowBins / 2); step > 0; step /= 2 {
			var climb uint8 // a conditional move, not a branch
			if ladder.fine[below+step-1] < value {
				climb = step
			}
			below += climb
		}
		if math.IsNaN(float64(value)) {
			below = uint8(ladder.nanRank)
		}
		dst[i] = below
	}
}
