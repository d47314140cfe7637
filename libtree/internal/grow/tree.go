// Package grow is the one grower behind every learner. It keeps each node's rows together, divides them when the node
// splits, and decides which node is next. What makes a good split is the business of a Finder.
package grow

import (
	"unsafe"

	"github.com/libtree-ml/libtree/libtree/internal/bin"
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/memory"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/portable"
	"github.com/libtree-ml/libtree/libtree/internal/split"
)

// A Node is a node of a growing tree. S is what its Finder keeps about it.
type Node[S any] struct {
	State S
	// Split is the best that the Finder saw, whether or not the node ends up using it.
	Split    split.Split
	Children *[2]Node[S]
	// Key seeds the node's random choices. It depends on the path from the root, never on the schedule.
	Key         portable.Key
	first, last uint32 // of the node's rows in Tree.rows
	Depth       int32
	// Final tells the Finder that the tree's limits make the node a leaf, so that it need not search.
	Final bool
	// tentative marks children that were made ahead of need, and are not part of the tree so far.
	tentative bool
}

// Size is the number of the node's rows.
func (n *Node[S]) Size() int { return int(n.last - n.first) }

// IsLeaf reports whether the node is a leaf of the tree so far.
func (n *Node[S]) IsLeaf() bool { return n.Children == nil || n.tentative }

// A Finder chooses splits. Its methods set Split on the nodes that they are given, or leave it zero to make a leaf.
// Teams of one may call them on different nodes at the same time.
type Finder[S any] interface {
	ExamineRoot(team *parallel.Team, root *Node[S]) error
	ExamineChildren(team *parallel.Team, parent *Node[S]) error
}

// A Tree grows one tree after another in the same memory.
type Tree[S any] struct {
	Root   Node[S]
	bins   *bin.Matrix
	budget *memory.Budget
	// rows holds each node's rows as one ascending range, within its parent's.
	rows        []uint32
	left, right []uint32 // scratch for partitioning
	workers     []workspace[S]
}

// workspace is what one worker needs to split nodes.
type workspace[S any] struct {
	blocks   [][][2]Node[S] // nodes are handed out in blocks, so that they never move
	used     int
	leftBins kernel.BinSet
	stack    []*Node[S]
	_        [64]byte // keeps workers off each other's cache lines
}

const (
	pairsPerBlock = 128
	// Children take their keys from negative numbers, and leave the others to the node's own draws.
	leftKey, rightKey = -1, -2
)

// NewTree returns a grower for teams whose workers are numbered below the given count.
func NewTree[S any](bins *bin.Matrix, workers int, budget *memory.Budget) *Tree[S] {
	t := &Tree[S]{bins: bins, budget: budget, workers: make([]workspace[S], workers)}
	widest := bins.WidestFeature()
	for i := range t.workers {
		t.workers[i].leftBins = kernel.NewBinSet(widest)
	}
	return t
}

// Plant starts a new tree on ascending rows. The tree reorders them, and uses them until it is planted again.
func (t *Tree[S]) Plant(rows []uint32, key portable.Key) {
	t.rows, t.Root = rows, Node[S]{Key: key, last: uint32(len(rows))}
	if len(t.right) < len(rows) {
		t.right = make([]uint32, cap(rows))
	}
	for i := range t.workers {
		t.workers[i].used = 0
	}
}

// Rows returns a node's rows. They ascend as long as the node has no children.
func (t *Tree[S]) Rows(node *Node[S]) []uint32 { return t.rows[node.first:node.last] }

// Runs returns a leaf's rows as one or two ascending runs.
func (t *Tree[S]) Runs(leaf *Node[S]) [2][]uint32 {
	if leaf.Children == nil {
		return [2][]uint32{t.Rows(leaf)}
	}
	return [2][]uint32{t.Rows(&leaf.Children[0]), t.Rows(&leaf.Children[1])}
}

// Divide carries out a node's split: it partitions the rows and makes the two children.
func (t *Tree[S]) Divide(team *parallel.Team, node *Node[S]) error {
	lefts, err := t.partition(team, node)
	if err != nil {
		return err
	}
	middle, depth := node.first+uint32(lefts), node.Depth+1
	if node.Children, err = t.workers[team.ID()].newPair(t.budget); err != nil {
		return err
	}
	node.Children[0] = Node[S]{Key: node.Key.Child(leftKey), first: node.first, last: middle, Depth: depth}
	node.Children[1] = Node[S]{Key: node.Key.Child(rightKey), first: middle, last: node.last, Depth: depth}
	return nil
}

func (w *workspace[S]) newPair(budget *memory.Budget) (*[2]Node[S], error) {
	block, slot := w.used/pairsPerBlock, w.used%pairsPerBlock
	if block == len(w.blocks) {
		if err := budget.Claim(2*pairsPerBlock*int64(unsafe.Sizeof(Node[S]{})), "the nodes of a growing tree"); err != nil {
			return nil, err
		}
		w.blocks = append(w.blocks, make([][2]Node[S], pairsPerBlock))
	}
	w.used++
	return &w.blocks[block][slot], nil
}
