package predict

import (
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

const (
	maxBlockRows   = 256
	maxBlockValues = 1 << 16 // keeps a block in the second-level cache
)

// lockstep is the engine for any model. It moves all rows of a block down a tree one level at a time, without a branch on
// their values. The rows do not depend on each other, so the processor overlaps their loads and has nothing to mispredict.
type lockstep struct {
	inputs inputs
	trees  []steppedTree
	rows   int
}

type steppedTree struct {
	steps []step
	// sets is nil unless there is a categorical split. A split's bits are indexed by its input's value, and bit 0 of the
	// tree is a zero that numeric splits read.
	sets []uint64
}

// A step is a split that sends a row left if its input is at most threshold, or has its bit in the set.
type step struct {
	threshold float64       // NaN in a categorical split
	next      [2]model.Node // right, left
	input     uint32
	firstBit  uint32 // 0 in a numeric split
}

func newLockstep(m *model.Model) *lockstep {
	inputs, places := findInputs(m)
	e := &lockstep{inputs: inputs, trees: make([]steppedTree, len(m.Trees))}
	e.rows = min(max(maxBlockValues/(len(inputs.list)+len(m.Baseline)), 1), maxBlockRows)
	for i := range m.Trees {
		t, stepped := &m.Trees[i], &e.trees[i]
		stepped.steps = make([]step, len(t.Splits))
		for j := range t.Splits {
			s := &t.Splits[j]
			x := inputOf(s)
			stepped.steps[j] = step{threshold: s.Threshold, next: [2]model.Node{s.Right, s.Left}, input: places[x.feature][x.coding]}
			if s.IsCategorical() {
				stepped.steps[j].threshold = math.NaN()
				stepped.steps[j].firstBit = stepped.addSet(m.Set(t, s), s.SendsMissingLeft())
			}
		}
	}
	return e
}

// addSet stores a set behind one more bit, which is for the values that are no category, and returns that bit's place.
func (t *steppedTree) addSet(set []uint64, missingLeft bool) uint32 {
	t.sets = append(t.sets, uint64(bit(missingLeft))<<63)
	firstBit := uint32(64*len(t.sets) - 1)
	t.sets = append(t.sets, set...)
	return firstBit
}

func (e *lockstep) blockRows() int { return e.rows }

func (e *lockstep) newBlock(rows int) block {
	return &lockstepBlock{
		engine:  e,
		values:  make([]float64, rows*len(e.inputs.list)),
		scratch: make([]float64, e.inputs.widest),
		moving:  make([]uint32, rows),
	}
}

type lockstepBlock struct {
	engine  *lockstep
	values  []float64 // the inputs, row after row
	scratch []float64
	moving  []uint32 // the rows that have not reached a leaf
}

func (b *lockstepBlock) load(rows table.Table, first, last int) {
	inputs := &b.engine.inputs
	for row := first; row < last; row++ {
		inputs.read(b.values[(row-first)*len(inputs.list):], b.scratch, rows, row)
	}
}

func (b *lockstepBlock) findLeaves(tree int, dst []model.Node) {
	t, moving := &b.engine.trees[tree], b.moving[:len(dst)]
	if len(t.steps) == 0 {
		for row := range dst {
			dst[row] = model.LeafNode(0)
		}
		return
	}
	for row := range dst {
		dst[row], moving[row] = 0, uint32(row)
	}
	for width := uint32(len(b.engine.inputs.list)); len(moving) > 0; {
		if t.sets == nil {
			moving = t.advance(dst, moving, b.values, width)
		} else {
			moving = t.advanceWithSets(dst, moving, b.values, width)
		}
	}
}

// advance moves each moving row from its node in at to a child, and returns the rows that are still not at a leaf.
func (t *steppedTree) advance(at []model.Node, moving []uint32, values []float64, width uint32) []uint32 {
	steps, kept := t.steps, uint32(0)
	for _, row := range moving {
		s := &steps[at[row]]
		next := s.next[bit(values[row*width+s.input] <= s.threshold)&1]
		at[row], moving[kept] = next, row
		kept += bit(!next.IsLeaf())
	}
	return moving[:kept]
}

// advanceWithSets is advance for a tree with categorical splits. Every step makes both tests, and one of them always fails.
func (t *steppedTree) advanceWithSets(at []model.Node, moving []uint32, values []float64, width uint32) []uint32 {
	steps, sets, kept := t.steps, t.sets, uint32(0)
	for _, row := range moving {
		s := &steps[at[row]]
		value := values[row*width+s.input]
		place := s.firstBit + uint32(int64(value))&-bit(s.firstBit != 0)
		next := s.next[(bit(value <= s.threshold)|uint32(sets[place/64]>>(place%64)))&1]
		at[row], moving[kept] = next, row
		kept += bit(!next.IsLeaf())
	}
	return moving[:kept]
}

// bit compiles to a flag read, not to a branch.
func bit(condition bool) uint32 {
	if condition {
		return 1
	}
	return 0
}
