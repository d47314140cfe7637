package main

import (
	"math/bits"
	"unsafe"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/libtree-ml/libtree/libtree/internal/model"
)

const groveTrees = 128

// The layout of a split and of a slice.
const (
	splitSize      = int(unsafe.Sizeof(model.Split{}))
	splitThreshold = int(unsafe.Offsetof(model.Split{}.Threshold))
	splitFeature   = int(unsafe.Offsetof(model.Split{}.Feature))
	splitLeft      = int(unsafe.Offsetof(model.Split{}.Left))
	splitRight     = int(unsafe.Offsetof(model.Split{}.Right))
	splitRoute     = int(unsafe.Offsetof(model.Split{}.Route))

	sliceLength = 8
)

// The fields of a modelLayout.
const (
	treeSize = 8 * iota
	treeSplits
	treeSets
	featureSize
	featureCategories
)

// findRowLeaves prefetches each split a whole level before it is needed.
func findRowLeaves() {
	TEXT("findRowLeavesAVX2", 0, "func(at, trees, features, row []byte, layout *byte)")
	roots, current, moving := AllocLocal(8*groveTrees), AllocLocal(8*groveTrees), AllocLocal(groveTrees)
	nodes, kept := base("at"), zero()
	// record notes a tree's next node, and keeps the tree moving unless that is a leaf.
	record := func(tree, next GPVirtual) {
		MOVL(next.As32(), indexed(nodes, tree, 4))
		MOVB(tree.As8(), moving.Idx(kept, 1))
		CMPL(next.As32(), I32(-1<<31))
		ADCQ(U8(0), kept)
	}

	t, layout := base("trees"), scalar("layout")
	ADDQ(at(layout, treeSplits), t)
	loop("tree", length("trees"), 1, func(tree GPVirtual) {
		splits, root := GP64(), GP64()
		MOVQ(at(t, 0), splits)
		PREFETCHT0(at(splits, 0))
		MOVQ(splits, roots.Idx(tree, 8))
		MOVQ(splits, current.Idx(tree, 8))
		Comment("The root is 0, or -1 if there are no splits.")
		CMPQ(at(t, sliceLength), U8(1))
		SBBQ(root, root)
		record(tree, root)
		ADDQ(at(layout, treeSize), t)
	})

	row, count := base("row"), GP64()
	tree, split, feature, next, value := GP64(), GP64(), GP64(), GP64(), XMM()
	JMP(LabelRef("level_test"))
	Label("level")
	MOVQ(kept, count)
	XORL(kept.As32(), kept.As32())
	loop("step", count, 1, func(i GPVirtual) {
		MOVBLZX(moving.Idx(i, 1), tree.As32())
		MOVQ(current.Idx(tree, 8), split)
		MOVL(at(split, splitFeature), feature.As32())
		VMOVSD(indexed(row, feature, 8), value)
		MOVL(at(split, splitRight), next.As32())
		TESTB(U8(model.Categorical), at(split, splitRoute))
		JNE(LabelRef("categorical"))
		VUCOMISD(at(split, splitThreshold), value)
		JPS(LabelRef("unordered"))
		CMOVLLS(at(split, splitLeft), next.As32())

		Label("chosen")
		record(tree, next)
		MOVQ(roots.Idx(tree, 8), split)
		Comment("For a leaf the address means nothing, and is never loaded from.")
		MOVLQSX(next.As32(), next)
		IMUL3Q(U8(splitSize), next, next)
		ADDQ(next, split)
		MOVQ(split, current.Idx(tree, 8))
		PREFETCHT0(at(split, 0))
		PREFETCHT0(at(split, splitSize-1))
	})
	Label("level_test")
	TESTQ(kept, kept)
	JNE(LabelRef("level"))
	RET()

	Label("categorical")
	testInSet(tree, split, feature, findCategory(feature, value, "missing"))
	CMOVLCS(at(split, splitLeft), next.As32())
	JMP(LabelRef("chosen"))

	Label("unordered")
	Comment("It may be the threshold that is NaN.")
	VUCOMISD(value, value)
	JPC(LabelRef("chosen"))
	Label("missing")
	TESTB(U8(model.MissingLeft), at(split, splitRoute))
	CMOVLNE(at(split, splitLeft), next.As32())
	JMP(LabelRef("chosen"))
}

// findCategory is model.Feature.Category, but jumps to absent in place of giving -1. It overwrites feature.
func findCategory(feature GPVirtual, value VecVirtual, absent LabelRef) GPVirtual {
	categories, left, place := GP64(), GP64(), GP64()
	locate(feature, "features", featureSize, featureCategories)
	MOVQ(at(feature, 0), categories)
	MOVQ(at(feature, sliceLength), left)
	Comment("NaN and values out of range become a place beyond all others.")
	VCVTTSD2SIQ(value, place)
	CMPQ(place, left)
	JCC(LabelRef("search"))
	VUCOMISD(indexed(categories, place, 8), value)
	JEQ(LabelRef("found"))

	Label("search")
	XORL(place.As32(), place.As32())
	Label("halve")
	half, probe := GP64(), feature
	MOVQ(left, half)
	SHRQ(U8(1), half)
	SUBQ(half, left)
	LEAQ(indexed(place, half, 1), probe)
	VUCOMISD(indexed(categories, probe, 8), value)
	CMOVQCC(probe, place)
	CMPQ(left, U8(1))
	JHI(LabelRef("halve"))
	VUCOMISD(indexed(categories, place, 8), value)
	JNE(absent)
	JPS(absent)
	Label("found")
	return place
}

// testInSet is model.Tree.InSet, with the answer in the carry flag.
func testInSet(tree, split, scratch, category GPVirtual) {
	setStartShift := bits.TrailingZeros32(uint32(model.SetRoute(1) ^ model.SetRoute(0)))
	sets, word := GP64(), GP64()
	MOVQ(tree, sets)
	locate(sets, "trees", treeSize, treeSets)
	MOVQ(at(sets, 0), sets)
	MOVL(at(split, splitRoute), scratch.As32())
	SHRL(U8(setStartShift), scratch.As32())
	MOVQ(category, word)
	SHRQ(U8(6), word)
	ADDQ(scratch, word)
	MOVQ(indexed(sets, word, 8), word)
	BTQ(category, word)
}

// locate turns an index into a slice of structs into the address of a field, given the entries of the layout for both.
func locate(index GPVirtual, slice string, size, field int) {
	layout := scalar("layout")
	IMULQ(at(layout, size), index)
	ADDQ(at(layout, field), index)
	ADDQ(base(slice), index)
}
