package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// bestCut scores four cuts a step.
func bestCut() {
	TEXT("bestCutAVX2", NOSPLIT, "func(cells []byte, left, scoring *byte) uint64")
	cells, count, scoring := base("cells"), length("cells"), scalar("scoring")
	ridge, total, mean := broadcast(at(scoring, 0)), broadcast(at(scoring, 8)), broadcast(at(scoring, 16))
	countBits := broadcast(at(scoring, 24))
	left := XMM()
	VMOVDQU(at(scalar("left"), 0), left)
	positions := load(table("firstPositions", 0, 1, 2, 3))
	best := zeroVector()

	loop("four", count, 4, func(GPVirtual) {
		Comment("Running totals: those after cells 0 and 2 go into one vector, 1 and 3 into the other.")
		even, odd, third := YMM(), YMM(), XMM()
		VPADDQ(at(cells, 0), left, even.AsX())
		VPADDQ(at(cells, 16), even.AsX(), odd.AsX())
		VPADDQ(at(cells, 32), odd.AsX(), third)
		VPADDQ(at(cells, 48), third, left)
		ADDQ(U8(64), cells)
		VINSERTI128(U8(1), third, even, even)
		VINSERTI128(U8(1), left, odd, odd)
		excess, weight := YMM(), YMM()
		VPUNPCKLQDQ(odd, even, excess)
		VPUNPCKHQDQ(odd, even, weight)

		massToWeight(weight, countBits, splat(0x1p52))
		VADDPD(ridge, weight, weight)
		int64ToFloat(excess)

		product := YMM()
		VMULPD(mean, weight, product)
		VSUBPD(product, excess, excess)
		VMULPD(excess, excess, excess)
		VSUBPD(weight, total, product)
		VMULPD(product, weight, product)
		VDIVPD(product, excess, excess)

		VPOR(splatBits(1<<16-1), excess, excess)
		VPSUBQ(positions, excess, excess)
		VPADDQ(splatBits(4), positions, positions)
		VMAXPD(excess, best, best)
	})

	other, result := XMM(), GP64()
	VEXTRACTF128(U8(1), best, other)
	VMAXPD(other, best.AsX(), best.AsX())
	VUNPCKHPD(best.AsX(), best.AsX(), other)
	VMAXPD(other, best.AsX(), best.AsX())
	VMOVQ(best.AsX(), result)
	Store(result, ReturnIndex(0))
	finish()
}

// int64ToFloat converts in place, which AVX2 has no instruction for. Each half of the integer becomes the fraction of a
// float with a fixed exponent; the only rounding is in the addition that joins them.
func int64ToFloat(v VecVirtual) {
	high := YMM()
	VPSRLQ(U8(32), v, high)
	VPXOR(splatBits(math.Float64bits(0x1p84)|1<<31), high, high)
	VPBLENDD(U8(0b10101010), splat(0x1p52), v, v)
	VSUBPD(splat(0x1p84+0x1p63+0x1p52), high, high)
	VADDPD(high, v, v)
}
