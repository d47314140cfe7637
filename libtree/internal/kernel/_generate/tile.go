package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	tileWidth             = 32
	shortPitch, fullPitch = 36, 260
	// rowsAhead is how far prefetching runs ahead. The rows of a deep node are scattered, so each one misses the cache.
	rowsAhead = 16
)

// cell describes one kind of histogram cell, and the values that are added to it.
type cell struct {
	shift, valueShift uint8 // log2 of their sizes in bytes
	vector            func() VecVirtual
	add               func(...Op)
	byRow             bool // whether values are indexed by row, or by position among the rows
	load              func(from, to Op)
}

var (
	pairCell   = cell{4, 4, XMM, VPADDQ, true, VMOVDQU}
	quadCell   = cell{5, 5, YMM, VADDPD, false, VMOVDQU}
	momentCell = cell{5, 3, YMM, VADDPD, true, loadMoments}
)

// loadMoments turns a label y into 1, y, y², 1.
func loadMoments(label, moments Op) {
	square := YMM()
	VBROADCASTSD(label, moments)
	VMULPD(moments, moments, square)
	VBLENDPD(U8(0b0100), square, moments, moments)
	VBLENDPD(U8(0b1001), splat(1), moments, moments)
}

// addRows takes four instructions for each cell: load the bin, scale it, add, store. The pitch is a constant, so that a feature's
// place in the histogram is a displacement.
func addRows(name string, kind cell, pitch int) {
	TEXT(fmt.Sprintf("%sPitch%dAVX2", name, pitch), NOSPLIT, "func(histogram, bins []byte, stride, width int, rows []uint32, values []byte)")
	histogram, bins, stride, width := base("histogram"), base("bins"), scalar("stride"), scalar("width")
	rows, count, values := base("rows"), length("rows"), base("values")

	locate := func(i Register) (rowBins, rowValue Mem) {
		row, value := GP64(), GP64()
		MOVL(indexed(rows, i, 4), row.As32())
		if kind.byRow {
			MOVQ(row, value)
		} else {
			MOVQ(i, value)
		}
		IMULQ(stride, row)
		SHLQ(U8(kind.valueShift), value)
		return indexed(bins, row, 1), indexed(values, value, 1)
	}
	prefetch := func(i Register) {
		rowBins, rowValue := locate(i)
		PREFETCHT0(rowBins)
		if kind.byRow {
			PREFETCHT0(rowValue)
		}
	}

	lead := GP64()
	MOVQ(U32(rowsAhead), lead)
	CMPQ(count, lead)
	CMOVQLT(count, lead)
	loop("lead", lead, 1, func(i GPVirtual) { prefetch(i) })

	loop("row", count, 1, func(i GPVirtual) {
		ahead := GP64()
		LEAQ(at(i, rowsAhead), ahead)
		CMPQ(ahead, count)
		CMOVQGE(i, ahead)
		prefetch(ahead)

		rowBins, rowValue := locate(i)
		value := kind.vector()
		kind.load(rowValue, value)
		nextBin, nextCells := GP64(), GP64()
		LEAQ(rowBins, nextBin)
		MOVQ(histogram, nextCells)

		Comment("One unrolled run for each bit of the width.")
		for run := tileWidth; run > 0; run /= 2 {
			skip := fmt.Sprintf("after%d", run)
			TESTQ(U32(run), width)
			JZ(LabelRef(skip))
			for feature := range run {
				bin, sum := GP64(), kind.vector()
				MOVBLZX(at(nextBin, feature), bin.As32())
				SHLL(U8(kind.shift), bin.As32())
				cell := indexed(nextCells, bin, 1).Offset(feature * pitch << kind.shift)
				kind.add(cell, value, sum)
				VMOVDQU(sum, cell)
			}
			if run > 1 {
				ADDQ(U8(run), nextBin)
				ADDQ(U32(run*pitch<<kind.shift), nextCells)
			}
			if run >= 4 {
				TESTQ(U32(run-1), width)
				JZ(LabelRef("after1"))
			}
			Label(skip)
		}
	})
	finish()
}

// combineCells sets dst to operation(dst, src), two pairs at a time.
func combineCells(name string, operation func(...Op)) {
	TEXT(name, NOSPLIT, "func(dst, src []byte)")
	dst, src, count := base("dst"), base("src"), length("dst")
	step := func(cells VecVirtual, i Register) {
		VMOVDQU(indexed(dst, i, 8), cells)
		operation(indexed(src, i, 8), cells, cells)
		VMOVDQU(cells, indexed(dst, i, 8))
	}
	words := GP64()
	LEAQ(indexed(count, count, 1), words)
	ANDQ(I8(-4), words)
	loop("two", words, 4, func(i GPVirtual) { step(YMM(), i) })
	TESTQ(U32(1), count)
	JZ(LabelRef("done"))
	step(XMM(), words)
	Label("done")
	finish()
}
