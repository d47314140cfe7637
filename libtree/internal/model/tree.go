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
