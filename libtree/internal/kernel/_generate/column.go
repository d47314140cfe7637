package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func addColumns() {
	// Entry b is the 256-bit set that holds bin b alone. Collecting those in a register costs no store.
	words := make([]uint64, 256*4)
	for bin := range 256 {
		words[4*bin+bin/64] = 1 << (bin % 64)
	}
	singletons := table("singletons", words...)

	TEXT("addColumnAVX2", NOSPLIT, "func(histogram []byte, occupied *byte, bins []byte, stride int, rows []uint32, values []byte)")
	histogram := base("histogram")
	eachBin(singletons, func(quadrupleBin, value Register) {
		sum := XMM()
		VMOVDQU(at(value, 0), sum)
		VPADDQ(indexed(histogram, quadrupleBin, 4), sum, sum)
		VMOVDQU(sum, indexed(histogram, quadrupleBin, 4))
	})

	TEXT("addColumnClassesAVX2", NOSPLIT,
		"func(histogram []byte, classes int, occupied *byte, bins []byte, stride int, rows []uint32, values []byte)")
	histogram, classes := base("histogram"), scalar("classes")
	eachBin(singletons, func(quadrupleBin, value Register) {
		class, mass := GP64(), GP64()
		MOVQ(at(value, 0), class)
		MOVQ(at(value, 8), mass)
		IMULQ(classes, quadrupleBin)
		LEAQ(indexed(histogram, class, 8), class)
		ADDQ(mass, indexed(class, quadrupleBin, 2))
	})
}

// eachBin marks each row's bin as occupied, and calls add with four times the bin and a pointer to the row's value.
func eachBin(singletons Mem, add func(quadrupleBin, value Register)) {
	bins, stride, rows, count, value := base("bins"), scalar("stride"), base("rows"), length("rows"), base("values")
	sets, occupiedAt := address(singletons), scalar("occupied")
	occupied := load(at(occupiedAt, 0))
	loop("row", count, 1, func(i GPVirtual) {
		bin := GP64()
		MOVL(indexed(rows, i, 4), bin.As32())
		IMULQ(stride, bin)
		MOVBLZX(indexed(bins, bin, 1), bin.As32())
		SHLL(U8(2), bin.As32())
		VPOR(indexed(sets, bin, 8), occupied, occupied)
		add(bin, value)
		ADDQ(U8(16), value)
	})
	VMOVDQU(occupied, at(occupiedAt, 0))
	finish()
}
