package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	panelRows    = 192
	descentLanes = 8
	everyByte    = 0x0101010101010101
)

// The layout of a fork.
const (
	forkOffset = 4 * iota
	forkFrom
	forkTo
	forkBias
	forkHasSet
	forkSize
)

func broadcastWord(from Mem) VecVirtual {
	v := YMM()
	VPBROADCASTD(from, v)
	return v
}

// findExits keeps the exits of a whole panel in registers.
func findExits() {
	TEXT("findExitsAVX2", NOSPLIT, "func(dst *byte, forks, sets, panel []byte)")
	fork, remaining, set, panel := base("forks"), length("forks"), base("sets"), base("panel")
	var exits []VecVirtual
	for range panelRows / 32 {
		exits = append(exits, zeroVector())
	}
	const powersOfTwo = 0x8040201008040201
	bitOfNibble := load(splatBits(powersOfTwo))
	JMP(LabelRef("test"))

	Label("fork")
	column := GP64()
	MOVL(at(fork, forkOffset), column.As32())
	ADDQ(panel, column)
	from, to := broadcastWord(at(fork, forkFrom)), broadcastWord(at(fork, forkTo))
	// goesRight gives a vector whose sign bits are the answers.
	move := func(goesRight func(bytes Mem) VecVirtual) {
		for i, exit := range exits {
			right, here := goesRight(at(column, 32*i)), YMM()
			VPCMPEQB(from, exit, here)
			VPAND(here, right, right)
			VPBLENDVB(right, to, exit, exit)
		}
	}
	CMPL(at(fork, forkHasSet), U8(0))
	JNE(LabelRef("set"))

	Comment("The average rounds up, so it reaches 128 when byte + bias reaches 255.")
	bias := broadcastWord(at(fork, forkBias))
	move(func(bytes Mem) VecVirtual {
		right := YMM()
		VPAVGB(bytes, bias, right)
		return right
	})
	Label("next")
	ADDQ(U8(forkSize), fork)
	Label("test")
	SUBQ(U8(1), remaining)
	JGE(LabelRef("fork"))
	storeWidened(scalar("dst"), exits)
	finish()

	Label("set")
	Comment("A shuffle gives 0 for an index of 128 or more, so each half of the set answers for its own bytes only.")
	low, high := YMM(), YMM()
	VBROADCASTI128(at(set, 0), low)
	VBROADCASTI128(at(set, 16), high)
	ADDQ(U8(32), set)
	move(func(bytes Mem) VecVirtual {
		b, members, upper := load(bytes), YMM(), YMM()
		VPSHUFB(b, low, members)
		VPXOR(splatBits(0x80*everyByte), b, upper)
		VPSHUFB(upper, high, upper)
		VPOR(upper, members, members)
		VPSRLW(U8(4), b, b)
		VPAND(splatBits(0x0f*everyByte), b, b)
		VPSHUFB(b, bitOfNibble, b)
		VPAND(b, members, members)
		VPCMPEQB(b, members, members)
		return members
	})
	JMP(LabelRef("next"))
}

// storeWidened stores each byte of the vectors as 32 bits.
func storeWidened(dst Register, vectors []VecVirtual) {
	for i, v := range vectors {
		high := XMM()
		VEXTRACTI128(U8(1), v, high)
		for j, half := range []Register{v.AsX(), high} {
			for k := range 2 {
				if k == 1 {
					VPSRLDQ(U8(8), half, half)
				}
				wide := YMM()
				VPMOVZXBD(half, wide)
				VMOVDQU(wide, at(dst, 128*i+64*j+32*k))
			}
		}
	}
}

// descend keeps each row's node in a register, which leaves too few for the rest: what is needed once a level is on the stack.
func descend(name string, hasSets bool) {
	signature := "func(at, nodes, leaves, panel []byte, depth int"
	if hasSets {
		signature += ", starts, sides []byte"
	}
	TEXT(name, NOSPLIT, signature+")")
	end, levels, lastSum := AllocLocal(8), AllocLocal(8), AllocLocal(8)
	rows, count := base("at"), length("at")
	LEAQ(indexed(rows, count, 4), count)
	MOVQ(count, end)
	nodes, panel := base("nodes"), base("panel")
	var starts, sides Register
	if hasSets {
		starts, sides = base("starts"), base("sides")
	}
	JMP(LabelRef("test"))

	Label("group")
	lanes := make([]GPVirtual, descentLanes)
	for i := range lanes {
		lanes[i] = GP64()
		MOVL(at(rows, 4*i), lanes[i].As32())
	}
	MOVQ(scalar("depth"), levels)
	MOVL(U32(0), lastSum)

	Label("level")
	for i, node := range lanes {
		b := GP64()
		MOVL(indexed(nodes, node, 8).Offset(4), b.As32())
		MOVBLZX(indexed(panel, b, 1).Offset(i), b.As32())
		if hasSets {
			ADDL(indexed(starts, node, 4), b.As32())
			MOVBLZX(indexed(sides, b, 1), b.As32())
		}
		MOVL(indexed(nodes, node, 8), node.As32())
		ADDL(b.As32(), node.As32())
		SHRL(U8(8), node.As32())
	}
	SUBQ(U8(1), levels)
	JLE(LabelRef("done"))
	Comment("Children come after their parents, so the sum grows for as long as any row moves.")
	sum := GP32()
	LEAL(indexed(lanes[0], lanes[1], 1), sum)
	for _, node := range lanes[2:] {
		ADDL(node.As32(), sum)
	}
	CMPL(sum, lastSum)
	MOVL(sum, lastSum)
	JNE(LabelRef("level"))

	Label("done")
	leaves := base("leaves")
	for i, node := range lanes {
		MOVL(indexed(leaves, node, 4), node.As32())
		MOVL(node.As32(), at(rows, 4*i))
	}
	ADDQ(U8(4*descentLanes), rows)
	ADDQ(U8(descentLanes), panel)
	Label("test")
	CMPQ(rows, end)
	JCS(LabelRef("group"))
	RET()
}

// addLeafValues loads the values one by one, since gathers are slow on many processors.
func addLeafValues() {
	TEXT("addLeafValuesAVX2", NOSPLIT, "func(sums, values, leaves []byte)")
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
