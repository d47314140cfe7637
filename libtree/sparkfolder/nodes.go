package sparkfolder

import (
	"fmt"
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/model"
)

// A storedNode is a row of a folder's table of nodes, in either API.
type storedNode struct {
	path        string // of its file
	node        model.SparkNode
	leaf        bool
	left, right int32
}

// A nodeID tells a node from all others in a folder.
type nodeID struct{ tree, node int32 }

// A nodeTable collects the nodes of a folder, which come in any order, and links them into trees.
type nodeTable struct {
	nodes   map[nodeID]*storedNode
	arities map[int]int
}

func newNodeTable() *nodeTable { return &nodeTable{map[nodeID]*storedNode{}, map[int]int{}} }

func (t *nodeTable) add(id nodeID, n *storedNode) error {
	if t.nodes[id] != nil {
		return fmt.Errorf("node %d of tree %d is there twice", id.node, id.tree)
	}
	t.nodes[id] = n
	return nil
}

// link returns the root of each tree. It takes every node out of the table as it is reached, so a child that is shared or
// closes a cycle is not found a second time.
func (t *nodeTable) link(folder string, trees int, rootID int32) ([]*model.SparkNode, error) {
	var (
		roots   []*model.SparkNode
		waiting []*storedNode
	)
	take := func(tree, id int32) *model.SparkNode {
		n := t.nodes[nodeID{tree, id}]
		if n == nil {
			return nil
		}
		delete(t.nodes, nodeID{tree, id})
		waiting = append(waiting, n)
		return &n.node
	}
	for tree := range int32(trees) {
		root := take(tree, rootID)
		if root == nil {
			return nil, damaged(folder, "tree %d of %d has no root", tree, trees)
		}
		roots = append(roots, root)
		for len(waiting) > 0 {
			n := waiting[len(waiting)-1]
			if waiting = waiting[:len(waiting)-1]; n.leaf {
				continue
			}
			if n.node.Left, n.node.Right = take(tree, n.left), take(tree, n.right); n.node.Left == nil || n.node.Right == nil {
				return nil, damaged(n.path, "in tree %d, node %d or %d is missing or has two parents", tree, n.left, n.right)
			}
		}
	}
	if len(t.nodes) > 0 {
		return nil, damaged(folder, "%d nodes belong to none of the %d trees", len(t.nodes), trees)
	}
	return roots, nil
}

// categoryCodes never returns nil without an error, since that would stand for a continuous split.
func categoryCodes(categories []float64) ([]int, error) {
	codes := make([]int, len(categories))
	for i, category := range categories {
		if category < 0 || category >= model.MaxCategories || category != math.Trunc(category) {
			return nil, fmt.Errorf("category %v is not a whole number from 0 to %d", category, model.MaxCategories-1)
		}
		codes[i] = int(category)
	}
	return codes, nil
}

func categoryValues(codes []int) []float64 {
	values := make([]float64, len(codes))
	for i, code := range codes {
		values[i] = float64(code)
	}
	return values
}
