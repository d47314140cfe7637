package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	rung           = 16
	notLessOrEqual = U8(0x16) // also true if either side is NaN
)

// lanes describes one floating-point type.
type lanes struct {
	shift     uint8 // log2 of its size in bytes
	broadcast func(from, to Op)
	compare   func(...Op)
}

var (
	float32Lanes = lanes{2, func(from, to Op) { VBROADCASTSS(from, to) }, VCMPPS}
	float64Lanes = lanes{3, func(from, to Op) { VBROADCASTSD(from, to) }, VCMPPD}
)

// rank compares one value with 16 thresholds at once, twice. It needs no gather, and reads values at any stride.
func rank(name string, kind lanes) {
	TEXT(name, NOSPLIT, "func(dst []byte, ladder, values *byte, stride int)")
	dst, count, ladder, values, stride := base("dst"), length("dst"), scalar("ladder"), scalar("values"), scalar("stride")
	SHLQ(U8(kind.shift), stride)
	rungBytes := rung << kind.shift
	nanRank := GP64()
	MOVQ(at(ladder, (rung+2)*rungBytes), nanRank)

	loop("value", count, 1, func(i GPVirtual) {
		value := YMM()
		kind.broadcast(at(values, 0), value)
		Comment("In a row-major table, the next cache line holds the columns that come next.")
		PREFETCHT1(at(values, 64))
		ADDQ(stride, values)

		coarse := twiceCountBelow(kind, value, at(ladder, 0))
		SHLL(U8(3), coarse.As32())
		fine := twiceCountBelow(kind, value, indexed(ladder, coarse, 1<<kind.shift).Offset(rungBytes))
		SHRL(U8(1), fine.As32())
		ADDL(coarse.As32(), fine.As32())
		CMPL(fine.As32(), U32(255))
		CMOVQHI(nanRank, fine)
		MOVB(fine.As8(), indexed(dst, i, 1))
	})
	finish()
}

// twiceCountBelow counts the thresholds of one rung that value exceeds. Each sets two bits of the mask.
func twiceCountBelow(kind lanes, value VecVirtual, thresholds Mem) GPVirtual {
	var masks []VecVirtual
	for offset := 0; offset < rung<<kind.shift; offset += 32 {
		mask := YMM()
		kind.compare(notLessOrEqual, thresholds.Offset(offset), value, mask)
		masks = append(masks, mask)
	}
	for ; len(masks) > 1; masks = append(masks[2:], masks[0]) {
		VPACKSSDW(masks[1], masks[0], masks[0])
	}
	count := GP64()
	VPMOVMSKB(masks[0], count.As32())
	POPCNTL(count.As32(), count.As32())
	return count
}
