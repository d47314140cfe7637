package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// addLeafScalars loads the values one by one, since gathers are slow on many processors.
func addLeafScalars() {
	TEXT("addLeafScalarsAVX2", NOSPLIT, "func(sums, values, leaves []byte)")
	sums, values, leaves, count := base("sums"), base("values"), base("leaves"), length("leaves")
	loop("eight", count, 8, func(i GPVirtual) {
		for first := 0; first < 8; first += 4 {
			var four []VecVirtual
			for pair := first; pair < first+4; pair += 2 {
				even, odd := GP64(), GP64()
				MOVQ(indexed(leaves, i, 4).Offset(4*pair), odd)
				MOVL(odd.As32(), even.As32())
				SHRQ(U8(32), odd)
				four = append(four, broadcast(indexed(values, even, 8)), broadcast(indexed(values, odd, 8)))
			}
			for lane := 1; lane < 4; lane++ {
				VPBLENDD(U8(3<<(2*lane)), four[lane], four[0], four[0])
			}
			sum := load(indexed(sums, i, 8).Offset(8 * first))
			VADDPD(four[0], sum, sum)
			VMOVDQU(sum, indexed(sums, i, 8).Offset(8*first))
		}
	})
	finish()
}

// addLeafVectors takes two values at a time. Rows of sums are seldom aligned, so wider stores would often cross cache lines.
func addLeafVectors() {
	TEXT("addLeafVectorsAVX2", NOSPLIT, "func(sums []byte, stride int, values []byte, width int, leaves []byte)")
	sums, stride, values, width, leaves := base("sums"), scalar("stride"), base("values"), scalar("width"), base("leaves")
	last := GP64()
	LEAQ(at(width, -1), last)
	loop("row", length("leaves"), 1, func(row GPVirtual) {
		leaf, sum := GP64(), XMM()
		MOVL(indexed(leaves, row, 4), leaf.As32())
		IMULQ(width, leaf)
		LEAQ(indexed(values, leaf, 8), leaf)
		loop("pair", last, 2, func(i GPVirtual) {
			VMOVUPD(indexed(sums, i, 8), sum)
			VADDPD(indexed(leaf, i, 8), sum, sum)
			VMOVUPD(sum, indexed(sums, i, 8))
		})
		TESTQ(U32(1), width)
		JEQ(LabelRef("added"))
		VMOVSD(indexed(sums, last, 8), sum)
		VADDSD(indexed(leaf, last, 8), sum, sum)
		VMOVSD(sum, indexed(sums, last, 8))
		Label("added")
		LEAQ(indexed(sums, stride, 8), sums)
	})
	RET()
}

func prefetch() {
	TEXT("prefetchAVX2", NOSPLIT, "func(start *byte, bytes int)")
	start := scalar("start")
	loop("line", scalar("bytes"), 64, func(i GPVirtual) { PREFETCHT1(indexed(start, i, 1)) })
	RET()
}
