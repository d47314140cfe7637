package kernel

// MaxNodes is the most nodes in a Descent.
const MaxNodes = 1 << 24

// descentLanes is the number of rows that go down a Descent together.
const descentLanes = 8

// A Descent is some trees that the rows of a panel go down in lockstep, with no branch on their bytes. A group of rows stops
// when the last of them has reached a leaf.
type Descent struct {
	// Depth is the most splits between a node at which rows start and a leaf.
	Depth int

	nodes  []node
	leaves []uint32 // for each node that is a leaf, its number
	// With sets, a row's byte is first looked up in sides, from the node's entry of starts on. Both are nil without.
	starts []uint32
	sides  []uint8
}

// A node sends a row to node (next + byte) >> 8. So the high bits of next are the left child, and the low ones are chosen to
// carry into them for the bytes that go right. A leaf leads to itself.
type node struct {
	next   uint32
	offset uint32 // of the column
}

// NewDescent returns a descent with room for the given number of nodes, which are numbered in the order of their adding.
func NewDescent(nodes int, hasSets bool) *Descent {
	d := &Descent{nodes: make([]node, 0, nodes), leaves: make([]uint32, nodes)}
	if hasSets {
		// The nodes that have no set start at 0, where each byte stands for itself.
		d.starts, d.sides = make([]uint32, nodes), make([]uint8, NarrowBins)
		for b := range d.sides {
			d.sides[b] = uint8(b)
		}
	}
	return d
}

// AddSplit adds a node whose children, which must come after it, are left and left+1.
func (d *Descent) AddSplit(test Test, left int) {
	if test.Sides != nil {
		d.starts[len(d.nodes)] = uint32(len(d.sides))
		d.sides = append(d.sides, test.Sides...)
		test.Least = 1
	}
	d.nodes = append(d.nodes, node{uint32(left+1)<<8 - uint32(test.Least), uint32(test.Column * PanelRows)})
}

// AddLeaf adds a node that is the leaf of the given number.
func (d *Descent) AddLeaf(leaf int) {
	d.leaves[len(d.nodes)] = uint32(leaf)
	d.nodes = append(d.nodes, node{next: uint32(len(d.nodes)) << 8})
}

// FindLeaves replaces the node of each of the first rows of a panel with the leaf that it leads to. It may do the same for the
// other rows, which must be at nodes too.
func (d *Descent) FindLeaves(at *[PanelRows]uint32, rows int, panel []uint8) {
	whole := at[:(rows+descentLanes-1)&^(descentLanes-1)]
	switch {
	case !useAVX2:
		for first := 0; first < len(whole); first += descentLanes {
			d.descend((*[descentLanes]uint32)(whole[first:]), panel[first:])
		}
	case d.starts == nil:
		descendAVX2(whole, d.nodes, d.leaves, panel, d.Depth)
	default:
		descendSetsAVX2(whole, d.nodes, d.leaves, panel, d.Depth, d.starts, d.sides)
	}
}

func (d *Descent) descend(at *[descentLanes]uint32, panel []uint8) {
	nodes, starts, sides := d.nodes, d.starts, d.sides
	for range d.Depth {
		var moved uint32
		for lane, here := range at {
			n := nodes[here]
			b := panel[int(n.offset)+lane]
			if starts != nil {
				b = sides[starts[here]+uint32(b)]
			}
			next := (n.next + uint32(b)) >> 8
			at[lane], moved = next, moved|(next^here)
		}
		if moved == 0 {
			break
		}
	}
	for lane, here := range at {
		at[lane] = d.leaves[here]
	}
}

// AddLeafValues adds values[leaves[i]] to sums[i], for each of the leaves.
func AddLeafValues(sums, values []float64, leaves []uint32) {
	sums = sums[:len(leaves)]
	done := vectorPart(len(leaves), 8)
	if done > 0 {
		addLeafValuesAVX2(sums, values, leaves[:done])
	}
	for i := done; i < len(leaves); i++ {
		sums[i] += values[leaves[i]]
	}
}
