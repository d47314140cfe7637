package grow

import "github.com/libtree-ml/libtree/libtree/internal/parallel"

// distributeRows is how many rows go down a tree together. Their bins and scores stay in one worker's cache.
const distributeRows = 1 << 14

// Distribute sends any rows down a grown tree, and hands them to visit leaf by leaf. Visit runs in parallel, and sees each
// row once.
func (g *Grower[S]) Distribute(team *parallel.Team, root *Node[S], rows []uint32, visit func(leaf *Node[S], rows []uint32)) error {
	type arrival struct {
		node *Node[S]
		rows []uint32
	}
	return team.Blocks(len(rows), distributeRows, func(worker *parallel.Team, first, last int) error {
		block := scratch(&g.workers[worker.ID()].block, last-first)
		copy(block, rows[first:last])
		for pending := []arrival{{root, block}}; len(pending) > 0; {
			at := pop(&pending)
			if at.node.IsLeaf() {
				visit(at.node, at.rows)
			} else if len(at.rows) > 0 {
				lefts, err := g.partition(worker, &at.node.Split, at.rows, false)
				if err != nil {
					return err
				}
				pending = append(pending, arrival{&at.node.Children[0], at.rows[:lefts]}, arrival{&at.node.Children[1], at.rows[lefts:]})
			}
		}
		return nil
	})
}
