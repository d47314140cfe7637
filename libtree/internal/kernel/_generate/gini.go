package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// bestGiniCut scores one cut a step, four classes to a vector.
func bestGiniCut() {
	TEXT("bestGiniCutAVX2", NOSPLIT, "func(histogram []int64, order []uint16, totals []float64, left []int64, scoring *byte) uint64")
	histogram, order, count := base("histogram"), base("order"), length("order")
	totals, classes, left, scoring := base("totals"), length("totals"), base("left"), scalar("scoring")
	totalMass, purity, countMask, leastRows, leastMass := at(scoring, 0), at(scoring, 8), at(scoring, 24), at(scoring, 32), at(scoring, 40)
	countBits, twoTo52, best := broadcast(at(scoring, 16)), load(splat(0x1p52)), zero()

	loop("cut", count, 1, func(position GPVirtual) {
		cell := cellOf(histogram, classes, indexed(order, position, 2))
		masses, leftSquares, rightSquares := zeroVector(), zeroVector(), zeroVector()
		loop("class", classes, 4, func(class GPVirtual) {
			weight, rest := load(indexed(left, class, 8)), load(indexed(totals, class, 8))
			VPADDQ(indexed(cell, class, 8), weight, weight)
			VMOVDQU(weight, indexed(left, class, 8))
			VPADDQ(weight, masses, masses)
			massToWeight(weight, countBits, twoTo52)
			VSUBPD(weight, rest, rest)
			VMULPD(weight, weight, weight)
			VMULPD(rest, rest, rest)
			VADDPD(weight, leftSquares, leftSquares)
			VADDPD(rest, rightSquares, rightSquares)
		})

		other, sides, mass, rest := XMM(), masses.AsX(), GP64(), GP64()
		VEXTRACTI128(U8(1), masses, other)
		VPADDQ(other, sides, sides)
		VPUNPCKHQDQ(sides, sides, other)
		VPADDQ(other, sides, sides)
		VMOVQ(sides, mass)
		MOVQ(totalMass, rest)
		SUBQ(mass, rest)
		VPINSRQ(U8(1), rest, sides, sides)
		for _, side := range []Register{mass, rest} {
			CMPQ(side, leastMass)
			JLT(LabelRef("next"))
			ANDQ(countMask, side)
			CMPQ(side, leastRows)
			JLT(LabelRef("next"))
		}

		Comment("The two sides take a lane each.")
		massToWeight(sides, countBits.AsX(), twoTo52.AsX())
		score := leftSquares.AsX()
		VHADDPD(rightSquares, leftSquares, leftSquares)
		VEXTRACTF128(U8(1), leftSquares, other)
		VADDPD(other, score, score)
		VDIVPD(sides, score, score)
		VUNPCKHPD(score, score, other)
		VADDSD(other, score, score)
		VSUBSD(purity, score, score)
		VMAXSD(splat(0), score, score)
		VMOVQ(score, mass)
		ORQ(U32(1<<16-1), mass)
		SUBQ(position, mass)
		CMPQ(mass, best)
		CMOVQHI(mass, best)
		Label("next")
	})
	Store(best, ReturnIndex(0))
	finish()
}

// cellOf points to the first of a bin's masses.
func cellOf(histogram, classes Register, bin Mem) Register {
	cell := GP64()
	MOVWLZX(bin, cell.As32())
	IMULQ(classes, cell)
	LEAQ(indexed(histogram, cell, 8), cell)
	return cell
}

// massToWeight converts in place. A weight is below 2^52, and so can serve as the fraction of that number.
func massToWeight(v, countBits, twoTo52 Op) {
	VPSRLVQ(countBits, v, v)
	VPOR(twoTo52, v, v)
	VSUBPD(twoTo52, v, v)
}

func clearBins() {
	TEXT("clearBinsAVX2", NOSPLIT, "func(histogram []int64, classes int, bins []uint16)")
	histogram, classes, bins, count, zeros := base("histogram"), scalar("classes"), base("bins"), length("bins"), zeroVector()
	loop("bin", count, 1, func(i GPVirtual) {
		cell := cellOf(histogram, classes, indexed(bins, i, 2))
		loop("class", classes, 4, func(class GPVirtual) { VMOVDQU(zeros, indexed(cell, class, 8)) })
	})
	finish()
}
