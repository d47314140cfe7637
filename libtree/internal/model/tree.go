package model

// A Tree keeps its splits in pre-order and its leaves from left to right. It has one leaf more than it has splits.
type Tree struct {
	Splits []Split
	// Gains is how much each split lowered the weighted impurity or loss of its rows. Importances are sums of these.
	Gains []float64
	// Sets holds the bit sets of the categorical splits. Bit i of a set sends Feature.Categories[i] left,
	// and a set takes SetWords(len(Categories)) words.
	Sets []uint64

	// Values holds Width numbers for each leaf, which add to the raw scores from Output on.
	Values        []float64
	Width, Output int
	// Weights and Counts are the total weight and the number of the training rows in each leaf.
	Weights []float64
	Counts  []uint32

	// Spark is nil under native rules.
	Spark *SparkTree
}

// A Split sends a row left if its value, as a float64, is at most Threshold, or is in the split's set of categories.
type Split struct {
	Threshold   float64
	Feature     int32
	Left, Right Node
	Route       Route
}

// Node refers to split n of a tree if n >= 0, and otherwise to leaf ^n.
type Node int32

// LeafNode refers to a leaf.
func LeafNode(leaf int) Node { return ^Node(leaf) }

// IsLeaf reports whether n refers to a leaf.
func (n Node) IsLeaf() bool { return n < 0 }

// Leaf is the number of the leaf that n refers to.
func (n Node) Leaf() int { return int(^n) }

// Root is the node at which every row starts.
func (t *Tree) Root() Node {
	if len(t.Splits) == 0 {
		return LeafNode(0)
	}
	return 0
}

// Leaves is the number of leaves.
func (t *Tree) Leaves() int { return len(t.Splits) + 1 }

// Nodes is the number of splits and leaves.
func (t *Tree) Nodes() int { return 2*len(t.Splits) + 1 }

// Place numbers the nodes of a tree from 0: first the splits, then the leaves.
func (t *Tree) Place(n Node) int {
	if n.IsLeaf() {
		return len(t.Splits) + n.Leaf()
	}
	return int(n)
}

// LeafValues is the part of Values that belongs to a leaf.
func (t *Tree) LeafValues(leaf int) []float64 { return t.Values[leaf*t.Width:][:t.Width] }

// InSet reports whether a categorical split sends the category with the given place left.
func (t *Tree) InSet(s *Split, category int) bool {
	return t.Sets[s.Route.SetStart()+category/64]>>(category%64)&1 != 0
}

// PreOrder yields every node and its depth: a split, then its left side, then its right.
func (t *Tree) PreOrder(yield func(n Node, depth int) bool) {
	type visit struct {
		node  Node
		depth int
	}
	waiting := []visit{{t.Root(), 0}}
	for len(waiting) > 0 {
		at := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		if !yield(at.node, at.depth) {
			return
		}
		if !at.node.IsLeaf() {
			s := &t.Splits[at.node]
			waiting = append(waiting, visit{s.Right, at.depth + 1}, visit{s.Left, at.depth + 1})
		}
	}
}

// Depth is the number of splits on the longest way to a leaf.
func (t *Tree) Depth() int {
	deepest := 0
	for _, depth := range t.PreOrder {
		deepest = max(deepest, depth)
	}
	return deepest
}

// Weight is the factor that Spark applies to the tree's predictions, and 1 under native rules. Values already includes it.
func (t *Tree) Weight() float64 {
	if t.Spark == nil {
		return 1
	}
	return t.Spark.Weight
}

// IsCategorical reports whether the split is on a set of categories, and not on its threshold.
func (s *Split) IsCategorical() bool { return s.Route&Categorical != 0 }

// SendsMissingLeft reports on which side missing values and unknown categories fall.
func (s *Split) SendsMissingLeft() bool { return s.Route&MissingLeft != 0 }

// Route packs a split's flags with the place of its set, which keeps a Split to 24 bytes.
type Route uint32

// The flags of a Route.
const (
	MissingLeft Route = 1 << iota // missing values and unknown categories go left
	Categorical

	routeFlagBits = iota
)

// SetRoute is the route of a categorical split whose set starts at the given word of Tree.Sets.
func SetRoute(start int) Route { return Route(start)<<routeFlagBits | Categorical }

// SetStart is the word of Tree.Sets at which a categorical split's set starts.
func (r Route) SetStart() int { return int(r >> routeFlagBits) }

// SetWords is the length of a bit set over the given number of categories.
func SetWords(categories int) int { return (categories + 63) / 64 }
