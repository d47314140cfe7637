package kernel

import (
	"math"
	"unsafe"
)

const (
	// MissingRank is the rank that a Ranker gives to NaN.
	MissingRank = NarrowBins - 1
	// MaxThresholds is the most thresholds of a Ranker, which leaves MissingRank to NaN alone.
	MaxThresholds = MissingRank - 1

	// sweepBytes is the size of the longest list of thresholds that is quicker to sweep than to search.
	sweepBytes = 192
	sweepLanes = 32
)

// A Ranker is Rank for any number of thresholds up to MaxThresholds. If there are few, as for most features of a model on wide
// data, its vector code compares 32 values with each in turn, and needs no Ladder.
type Ranker[T Float] struct {
	list   []T
	ladder *Ladder[T]
}

// NewRanker takes ascending thresholds.
func NewRanker[T Float](thresholds []float64) Ranker[T] {
	if useAVX2 && len(thresholds)*int(unsafe.Sizeof(T(0))) > sweepBytes {
		ladder := new(Ladder[T])
		ladder.Set(thresholds, MissingRank)
		return Ranker[T]{ladder: ladder}
	}
	list := make([]T, len(thresholds))
	for i, threshold := range thresholds {
		list[i] = roundDown[T](threshold)
	}
	return Ranker[T]{list: list}
}

// Rank sets dst[i] to the number of thresholds below values[first+i*stride].
func (r *Ranker[T]) Rank(dst []uint8, values []T, first, stride int) {
	switch {
	case r.ladder != nil:
		Rank(dst, r.ladder, values, first, stride)
	case !useAVX2 || len(dst) < sweepLanes:
		search(dst, r.list, values, first, stride)
	default:
		start, _ := &values[first], values[first+(len(dst)-1)*stride]
		if list := unsafe.Pointer(unsafe.SliceData(r.list)); unsafe.Sizeof(*start) == 4 {
			sweepFloat32AVX2(dst, list, len(r.list), unsafe.Pointer(start), stride)
		} else {
			sweepFloat64AVX2(dst, list, len(r.list), unsafe.Pointer(start), stride)
		}
	}
}

// search takes each step of a binary search for all values before the next, so that no step waits for the one before it.
func search[T Float](dst []uint8, thresholds, values []T, first, stride int) {
	clear(dst)
	for left := len(thresholds); left > 0; left /= 2 {
		half := uint8((left + 1) / 2)
		probes, at := thresholds[half-1:], first
		for i, below := range dst {
			var passed uint8 // a flag read, not a branch
			if probes[below] < values[at] {
				passed = 1
			}
			dst[i], at = below+half&-passed, at+stride
		}
	}
	for i := range dst {
		if math.IsNaN(float64(values[first+i*stride])) {
			dst[i] = MissingRank
		}
	}
}
