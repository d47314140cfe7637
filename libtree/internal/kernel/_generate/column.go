package main

import (
	"fmt"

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

	TEXT("addColumnsAVX2", NOSPLIT, "func(histogram []byte, occupied, group *byte, rows []uint32, values []byte)")
	histogram, pair := base("histogram"), XMM()
	eachBin(singletons, func(value Mem) { VMOVDQU(value, pair) }, func(feature int, quadrupleBin Register) {
		cell, sum := indexed(histogram, quadrupleBin, 4).Offset(16*fullPitch*feature), XMM()
		VPADDQ(cell, pair, sum)
		VMOVDQU(sum, cell)
	})

	TEXT("addColumnClassesAVX2", NOSPLIT, "func(histogram []byte, classes int, occupied, group *byte, rows []uint32, values []byte)")
	classes, cells, mass, pitch := scalar("classes"), GP64(), GP64(), GP64()
	IMUL3Q(U32(8*fullPitch), classes, pitch)
	eachBin(singletons, func(value Mem) {
		MOVQ(value, mass)
		Load(Param("histogram").Base(), cells)
		LEAQ(indexed(cells, mass, 8), cells)
		MOVQ(value.Offset(8), mass)
	}, func(_ int, quadrupleBin Register) {
		IMULQ(classes, quadrupleBin)
		ADDQ(mass, indexed(cells, quadrupleBin, 2))
		ADDQ(pitch, cells)
	})
}

// eachBin calls begin with each row's value, and then add with four times its bin in each feature of the group.
func eachBin(singletons Mem, begin func(value Mem), add func(feature int, quadrupleBin Register)) {
	const groupWidth = 8
	group, rows, count, value, sets := scalar("group"), base("rows"), length("rows"), base("values"), address(singletons)
	stride, width := at(group, 0), GP64()
	MOVQ(at(group, 8), width)
	var occupied [groupWidth]VecVirtual
	for feature := range occupied {
		occupied[feature] = zeroVector()
	}
	loop("row", count, 1, func(i GPVirtual) {
		row, ahead := GP64(), GP64()
		LEAQ(at(i, rowsAhead), ahead)
		CMPQ(ahead, count)
		CMOVQGE(i, ahead)
		MOVL(indexed(rows, ahead, 4), ahead.As32())
		MOVL(indexed(rows, i, 4), row.As32())
		IMULQ(stride, ahead)
		IMULQ(stride, row)
		begin(at(value, 0))
		ADDQ(U8(16), value)
		for feature, set := range occupied {
			if feature > 0 {
				CMPQ(width, U8(feature))
				JEQ(LabelRef("next"))
			}
			bin := GP64()
			MOVQ(at(group, 16+24*feature), bin)
			PREFETCHT0(indexed(bin, ahead, 1))
			MOVBLZX(indexed(bin, row, 1), bin.As32())
			SHLL(U8(2), bin.As32())
			VPOR(indexed(sets, bin, 8), set, set)
			add(feature, bin)
		}
		Label("next")
	})
	dst := scalar("occupied")
	for feature, set := range occupied {
		VPOR(at(dst, 32*feature), set, set)
		VMOVDQU(set, at(dst, 32*feature))
	}
	finish()
}

// drain lists the bits of a 256-bit set. A loop over each word's bits would end in a branch that cannot be predicted, so it
// writes a fixed number of entries, of which later ones overwrite the surplus: four for a sparse word, else eight for each byte.
func drain() {
	TEXT("drainAVX2", NOSPLIT, "func(dst, set *byte) int")
	dst, set, orders, size := scalar("dst"), scalar("set"), address(packingOrders()), zero()
	for index := range 4 {
		dense, done := fmt.Sprintf("dense%d", index), fmt.Sprintf("done%d", index)
		word, count, bin := GP64(), GP64(), GP64()
		MOVQ(at(set, 8*index), word)
		POPCNTQ(word, count)
		CMPQ(count, U8(4))
		JHI(LabelRef(dense))
		for i := range 4 {
			TZCNTQ(word, bin)
			BLSRQ(word, word)
			ADDL(U32(64*index), bin.As32())
			MOVW(bin.As16(), indexed(dst, size, 2).Offset(2*i))
		}
		ADDQ(count, size)
		JMP(LabelRef(done))

		Label(dense)
		for b := 8 * index; b < 8*(index+1); b++ {
			bins := XMM()
			MOVBLZX(at(set, b), word.As32())
			VPMOVZXBW(indexed(orders, word, 8), bins)
			VPADDW(splatBits(uint64(8*b)*0x0001000100010001), bins, bins)
			VMOVDQU(bins, indexed(dst, size, 2))
			POPCNTL(word.As32(), word.As32())
			ADDQ(word, size)
		}
		Label(done)
	}
	VMOVDQU(zeroVector(), at(set, 0))
	Store(size, ReturnIndex(0))
	finish()
}
