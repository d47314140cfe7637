package predict

import (
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/model"
)

// crownDepth is the levels in the crown of a tree that does not fit in one whole. The next level has so many splits that testing
// them all costs more than one step of a descent.
const crownDepth = 6

// A rankedTree is a tree as tests on the columns of a panel.
type rankedTree struct {
	crown kernel.Crown
	rest  *kernel.Descent // starts with the crown's exits; nil if they are the leaves
}

type treeCompiler struct {
	layout *layout
	tree   *model.Tree
	sides  [kernel.NarrowBins]uint8 // of the latest categorical test

	crown kernel.Crown
	exits []model.Node
}

func compileTree(l *layout, t *model.Tree) rankedTree {
	c := treeCompiler{layout: l, tree: t}
	levels := crownDepth
	switch {
	case !kernel.Vectorized():
		levels = 0
	case t.Leaves() <= kernel.MaxExits:
		levels = t.Leaves()
	}
	c.addToCrown(t.Root(), levels)
	if len(c.exits) == t.Leaves() {
		return rankedTree{crown: c.crown}
	}
	return rankedTree{c.crown, c.descent()}
}

// addToCrown adds the given number of levels from a node down. A crown is small, which bounds the recursion.
func (c *treeCompiler) addToCrown(n model.Node, levels int) {
	if n.IsLeaf() || levels == 0 {
		c.exits = append(c.exits, n)
		return
	}
	s, first := &c.tree.Splits[n], len(c.exits)
	c.crown.Add(c.test(s), uint8(first), uint8(first+c.countExits(s.Left, levels-1)))
	c.addToCrown(s.Left, levels-1)
	c.addToCrown(s.Right, levels-1)
}

func (c *treeCompiler) countExits(n model.Node, levels int) int {
	if n.IsLeaf() || levels == 0 {
		return 1
	}
	return c.countExits(c.tree.Splits[n].Left, levels-1) + c.countExits(c.tree.Splits[n].Right, levels-1)
}

// descent lays out what is below the crown level by level, which puts siblings side by side and the busiest nodes together.
func (c *treeCompiler) descent() *kernel.Descent {
	nodes := c.tree.Nodes() - (len(c.exits) - 1)
	kernel.Prefetch(c.tree.Splits, nodes)
	d := kernel.NewDescent(nodes, len(c.tree.Sets) > 0)
	queue := append(make([]model.Node, 0, nodes), c.exits...)
	for i, levelEnd := 0, len(queue); i < len(queue); i++ {
		if i == levelEnd {
			d.Depth, levelEnd = d.Depth+1, len(queue)
		}
		if n := queue[i]; n.IsLeaf() {
			d.AddLeaf(n.Leaf())
		} else {
			s := &c.tree.Splits[n]
			d.AddSplit(c.test(s), len(queue))
			queue = append(queue, s.Left, s.Right)
		}
	}
	return d
}

func (c *treeCompiler) test(s *model.Split) kernel.Test {
	if !s.IsCategorical() {
		return c.layout.numericTest(s)
	}
	in := &c.layout.inputsOf(s.Feature)[0]
	unknown := len(in.categorical.Categories)
	for category := range unknown {
		c.sides[category] = uint8(bit(!c.tree.InSet(s, category)))
	}
	c.sides[unknown] = uint8(bit(!s.SendsMissingLeft()))
	return kernel.Test{Column: in.column, Sides: c.sides[:unknown+1]}
}
