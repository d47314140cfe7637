package kernel

import (
	"math"
	"unsafe"

	"github.com/libtree-ml/libtree/libtree/internal/model"
)

// GroveTrees is the most trees that one row goes down together.
const GroveTrees = 128

// A modelLayout lets the assembly read a model where it lies, whatever fields its trees and features gain.
type modelLayout struct{ treeSize, splits, sets, featureSize, categories uintptr }

var layoutOfModel = modelLayout{
	unsafe.Sizeof(model.Tree{}), unsafe.Offsetof(model.Tree{}.Splits), unsafe.Offsetof(model.Tree{}.Sets),
	unsafe.Sizeof(model.Feature{}), unsafe.Offsetof(model.Feature{}.Categories),
}

// The layout of a split is generated into the assembly. If its size changes, this fails to compile: generate again.
var _ [24]byte = [unsafe.Sizeof(model.Split{})]byte{}

// FindRowLeaves returns a row's leaf in each of up to GroveTrees trees of a valid model, in the memory of at.
//
// The row goes down all trees a level at a time, and drops each as it reaches a leaf. So the trees' cache misses overlap, and
// no branch depends on the side that it takes.
func FindRowLeaves(at *[GroveTrees]model.Node, trees []model.Tree, features []model.Feature, row []float64) []model.Node {
	leaves, row := at[:len(trees)], row[:len(features)]
	if useAVX2 {
		findRowLeavesAVX2(leaves, trees, features, row, &layoutOfModel)
		return leaves
	}
	var moving [GroveTrees]uint8
	kept := 0
	for i := range trees {
		if at[i], moving[kept] = trees[i].Root(), uint8(i); !at[i].IsLeaf() {
			kept++
		}
	}
	for kept > 0 {
		level := moving[:kept]
		kept = 0
		for _, i := range level {
			t := &trees[i]
			s := &t.Splits[at[i]]
			next := Child(s, row[s.Feature])
			if !IsPlain(s, row[s.Feature]) {
				next = SpecialChild(t, s, features, row[s.Feature])
			}
			at[i], moving[kept] = next, i
			kept += int(^uint32(next) >> 31)
		}
	}
	return leaves
}

// IsPlain reports whether a split's threshold decides a value's side.
func IsPlain(s *model.Split, value float64) bool { return !s.IsCategorical() && !math.IsNaN(value) }

// Child is where a split sends a value for which it is plain. It does not branch.
func Child(s *model.Split, value float64) model.Node {
	var left model.Node
	if value <= s.Threshold {
		left = 1
	}
	return s.Right ^ (s.Right^s.Left)&-left
}

// SpecialChild is where a split sends a category or a missing value.
func SpecialChild(t *model.Tree, s *model.Split, features []model.Feature, value float64) model.Node {
	left := s.SendsMissingLeft()
	if s.IsCategorical() {
		if category := features[s.Feature].Category(value); category >= 0 {
			left = t.InSet(s, category)
		}
	}
	if left {
		return s.Left
	}
	return s.Right
}
