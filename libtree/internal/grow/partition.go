package grow

import (
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
)

// minChunkRows is the least share of a partition that is worth handing to another worker.
const minChunkRows = 4096

// partition moves the rows that go left to the front of the node's range, keeping the order on each side, and counts them.
func (t *Tree[S]) partition(team *parallel.Team, node *Node[S]) (int, error) {
	feature := int(node.Split.Feature)
	goLeft := node.Split.LeftBins(&t.bins.Features[feature], t.workers[team.ID()].leftBins)
	rows, right := t.Rows(node), t.right[node.first:node.last]
	column := t.bins.Column(feature, len(rows))
	if team.Size() == 1 || len(rows) < 2*minChunkRows {
		lefts := kernel.Partition(rows, right, rows, column, goLeft)
		copy(rows[lefts:], right)
		return lefts, team.Err()
	}
	if len(t.left) < len(rows) {
		t.left = make([]uint32, cap(t.rows))
	}
	return partitionInChunks(team, t.left, right, rows, column, goLeft)
}

// partitionInChunks partitions each chunk by itself, which tells it where its rows belong in the whole:
//
//	rows    a B c D | E f g H      capitals go left
//	left    B D . . | E H . .
//	right   a c . . | f g . .
//	rows    B D E H   a c f g
func partitionInChunks(team *parallel.Team, left, right, rows []uint32, column *kernel.Bins, goLeft kernel.BinSet) (int, error) {
	size := max(minChunkRows, len(rows)/(4*team.Size())+1)
	leftsBefore := make([]int, parallel.BlockCount(len(rows), size)+1)
	err := team.Blocks(len(rows), size, func(_ *parallel.Team, first, last int) error {
		leftsBefore[first/size+1] = kernel.Partition(left[first:], right[first:], rows[first:last], column, goLeft)
		return nil
	})
	if err != nil {
		return 0, err
	}
	for i := 1; i < len(leftsBefore); i++ {
		leftsBefore[i] += leftsBefore[i-1]
	}
	lefts := leftsBefore[len(leftsBefore)-1]
	return lefts, team.Blocks(len(rows), size, func(_ *parallel.Team, first, last int) error {
		from, to := leftsBefore[first/size], leftsBefore[first/size+1]
		copy(rows[from:to], left[first:])
		copy(rows[lefts+first-from:lefts+last-to], right[first:])
		return nil
	})
}
