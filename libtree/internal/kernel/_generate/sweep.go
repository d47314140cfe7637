package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	sweepLanes = 32
	unordered  = U8(0x03)
)

// sweep compares 32 values with each threshold in turn. It needs that many values at least: the last 32 may overlap the others.
func sweep(name string, kind lanes) {
	TEXT(name, NOSPLIT, "func(dst []byte, thresholds *byte, count int, values *byte, stride int)")
	dst, last, thresholds, count := base("dst"), length("dst"), scalar("thresholds"), scalar("count")
	values, stride, halfway, first := scalar("values"), scalar("stride"), GP64(), zero()
	SUBQ(U8(sweepLanes), last)
	SHLQ(U8(kind.shift), stride)
	IMUL3Q(U8(sweepLanes/2), stride, halfway)

	Label("values")
	CMPQ(first, last)
	CMOVQGT(last, first)
	pointer := GP64()
	MOVQ(first, pointer)
	IMULQ(stride, pointer)
	ADDQ(values, pointer)
	vectors := loadStrided(kind, pointer, stride, halfway)

	ranks := zeroVector()
	loop("threshold", count, 1, func(i GPVirtual) {
		threshold := YMM()
		kind.broadcast(indexed(thresholds, i, 1<<kind.shift), threshold)
		VPSUBB(packMasks(vectors, func(v, mask VecVirtual) { kind.compare(notLessOrEqual, threshold, v, mask) }), ranks, ranks)
	})
	VPOR(packMasks(vectors, func(v, mask VecVirtual) { kind.compare(unordered, v, v, mask) }), ranks, ranks)
	VMOVDQU(ranks, indexed(dst, first, 1))
	CMPQ(first, last)
	LEAQ(at(first, sweepLanes), first)
	JLT(LabelRef("values"))
	finish()
}

// loadStrided puts the first 16 values in the low halves of the vectors and the rest in the high ones, which is the order that
// packMasks keeps.
func loadStrided(kind lanes, pointer, stride, halfway Register) []VecVirtual {
	words := 1 << kind.shift / 4 // in a value
	vectors := make([]VecVirtual, 1<<kind.shift)
	for i := range vectors {
		for word := 0; word < 4; word += words {
			for half, from := range []Mem{at(pointer, 0), indexed(pointer, halfway, 1)} {
				value := YMM()
				kind.broadcast(from, value)
				PREFETCHT1(from.Offset(64))
				if vectors[i] == nil {
					vectors[i] = value
				} else {
					VPBLENDD(U8((1<<words-1)<<(4*half+word)), value, vectors[i], vectors[i])
				}
			}
			ADDQ(stride, pointer)
		}
	}
	return vectors
}

// packMasks tests each vector, and packs the masks into a byte for each value.
func packMasks(vectors []VecVirtual, test func(v, mask VecVirtual)) VecVirtual {
	if len(vectors) == 1 {
		mask := YMM()
		test(vectors[0], mask)
		return mask
	}
	low, high := packMasks(vectors[:len(vectors)/2], test), packMasks(vectors[len(vectors)/2:], test)
	// Every byte of a mask is the same, so this halves masks of any width.
	VPACKSSWB(high, low, low)
	return low
}
