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
// data, it compares 32 values with each in turn, and needs no Ladder.
type Ranker[T Float] struct {
	few    []T
	ladder *Ladder[T]
}

// NewRanker takes ascending thresholds.
func NewRanker[T Float](thresholds []float64) Ranker[T] {
	if !useAVX2 || len(thresholds)*int(unsafe.Sizeof(T(0))) > sweepBytes {
		ladder := new(Ladder[T])
		ladder.Set(thresholds, MissingRank)
		return Ranker[T]{ladder: ladder}
	}
	few := make([]T, len(thresholds))
	for i, threshold := range thresholds {
		few[i] = roundDown[T](threshold)
	}
	return Ranker[T]{few: few}
}

// Rank sets dst[i] to the number of thresholds below values[first+i*stride].
func (r *Ranker[T]) Rank(dst []uint8, values []T, first, stride int) {
	switch {
	case r.ladder != nil:
		Rank(dst, r.ladder, values, first, stride)
	case len(dst) < sweepLanes:
		sweep(dst, r.few, values, first, stride)
	default:
		start, _ := &values[first], values[first+(len(dst)-1)*stride]
		if few := unsafe.Pointer(unsafe.SliceData(r.few)); unsafe.Sizeof(*start) == 4 {
			sweepFloat32AVX2(dst, few, len(r.few), unsafe.Pointer(start), stride)
		} else {
			sweepFloat64AVX2(dst, few, len(r.few), unsafe.Pointer(start), stride)
		}
	}
}

func sweep[T Float](dst []uint8, thresholds, values []T, first, stride int) {
	for i := range dst {
		value := values[first+i*stride]
		var below uint8
		for _, threshold := range thresholds {
			var passed uint8 // a flag read, not a branch
			if threshold < value {
				passed = 1
			}
			below += passed
		}
		if math.IsNaN(float64(value)) {
			below = MissingRank
		}
		dst[i] = below
	}
}
