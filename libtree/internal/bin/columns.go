package bin

import (
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// maxGroup is the most columns read in one pass over the rows: a cache line of float32.
const maxGroup = 16

// EachColumn calls visit, in parallel, with the values that each column has in the given rows. Visit may change them.
func EachColumn(team *parallel.Team, t table.Table, rows []uint32, visit func(worker *parallel.Team, column int, values []float64) error) error {
	group := max(1, min(maxGroup, t.Columns()/(4*team.Size())))
	stride := len(rows) | 8 // keeps the columns out of each other's cache sets
	buffers := make([][]float64, team.Size())
	return team.Blocks(t.Columns(), group, func(worker *parallel.Team, first, last int) error {
		if buffers[worker.ID()] == nil {
			buffers[worker.ID()] = make([]float64, group*stride)
		}
		buffer := buffers[worker.ID()]
		table.ReadColumns(t, buffer, stride, rows, first, last)
		for column := first; column < last; column++ {
			if err := visit(worker, column, buffer[(column-first)*stride:][:len(rows)]); err != nil {
				return err
			}
		}
		return nil
	})
}
