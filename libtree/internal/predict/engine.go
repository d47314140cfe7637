package predict

import (
	"sync"
	"sync/atomic"

	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// An engine finds the leaves of many rows at once. It is safe for concurrent use.
type engine interface {
	// blockRows is the most rows that a block should hold. It is a multiple of kernel.PanelRows.
	blockRows() int
	// newBlock returns one worker's memory for up to the given number of rows of a table.
	newBlock(rows table.Table, size int) block
}

// A block holds some rows in the form that its engine reads.
type block interface {
	// load replaces the block's rows with rows first to last-1 of its table.
	load(first, last int)
	// findLeaves returns the leaf of each loaded row, in memory that the next call reuses.
	findLeaves(tree int) []uint32
}

// splitsPerWalk is how many splits can be compiled in the time that the ranked engine saves on one row in one large tree.
const splitsPerWalk = 3

// A chooser picks the engine for each batch. It compiles the ranked one only when the direct one would otherwise have taken
// longer than that, over all batches so far. So a huge model does not stall a small first batch.
type chooser struct {
	model     *model.Model
	rows      atomic.Int64 // in the batches before compiling
	compiling sync.Mutex
	compiled  atomic.Bool
	ranked    *ranked // set before compiled is; stays nil for a model that is beyond its limits
}

func (c *chooser) choose(team *parallel.Team, rows table.Table) (engine, error) {
	if !c.compiled.Load() && c.repaysCompiling(c.rows.Add(int64(rows.Rows()))) {
		if err := c.compile(team); err != nil {
			return nil, err
		}
	}
	if c.compiled.Load() && c.ranked != nil && c.ranked.suits(rows) {
		return c.ranked, nil
	}
	return direct{c.model}, nil
}

func (c *chooser) repaysCompiling(rows int64) bool {
	var splits int64
	for i := range c.model.Trees {
		splits += int64(len(c.model.Trees[i].Splits))
	}
	return splitsPerWalk*rows*int64(len(c.model.Trees)) >= splits
}

// compile does nothing while another batch is compiling: nobody waits. After a cancelled attempt the next batch tries again.
func (c *chooser) compile(team *parallel.Team) (err error) {
	if !c.compiling.TryLock() {
		return nil
	}
	defer c.compiling.Unlock()
	if !c.compiled.Load() {
		c.ranked, err = newRanked(team, c.model)
		c.compiled.Store(err == nil)
	}
	return err
}
