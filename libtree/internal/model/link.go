package model

// A Linker gives a tree its shape from its nodes in pre-order. That order alone settles every child, so a tree built this
// way has no cycle and no shared node.
type Linker struct {
	Splits []Split

	leaves int
	open   []Node // the splits that still lack a right child, deepest last
}

// Done reports whether the nodes so far make a whole tree. No more may be added then.
func (l *Linker) Done() bool { return l.leaves > len(l.Splits) }

// AddSplit adds the next node, whose children are filled in as they come.
func (l *Linker) AddSplit(s Split) {
	n := Node(len(l.Splits))
	l.attach(n)
	s.Left, s.Right = 0, 0
	l.Splits = append(l.Splits, s)
	l.open = append(l.open, n)
}

// AddLeaf adds the next node.
func (l *Linker) AddLeaf() {
	l.attach(LeafNode(l.leaves))
	l.leaves++
}

func (l *Linker) attach(child Node) {
	if len(l.open) == 0 {
		return
	}
	// Node 0 is the root and nobody's child, so it can stand for "none yet".
	parent := &l.Splits[l.open[len(l.open)-1]]
	if parent.Left == 0 {
		parent.Left = child
		return
	}
	parent.Right = child
	l.open = l.open[:len(l.open)-1]
}
