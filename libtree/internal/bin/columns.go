package bin

import (
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// maxGroup is the most columns read in one pass over the rows: a cache line of float32.
const maxGroup = 16

// A Visitor is given the rows in which a column is not zero, ascending, and its values there.
type Visitor func(worker *parallel.Team, column int, rows []uint32, values []float64) error

// EachColumn visits, in parallel, the part of every column that lies in some ascending rows. Zeros are left out whether the
// table is sparse or dense, so that the two cannot be told apart.
func EachColumn(team *parallel.Team, t table.Table, rows []uint32, visit Visitor) error {
	if sparse := table.Transpose(t, rows); sparse != nil {
		return team.Each(t.Columns(), func(worker *parallel.Team, column int) error {
			rows, values := sparse.Column(column)
			return visit(worker, column, rows, values)
		})
	}

	group := max(1, min(maxGroup, t.Columns()/(4*team.Size())))
	stride := len(rows) | 8 // keeps the columns out of each other's cache sets
	buffers, kept := make([][]float64, team.Size()), make([][]uint32, team.Size())
	return team.Blocks(t.Columns(), group, func(worker *parallel.Team, first, last int) error {
		id := worker.ID()
		if buffers[id] == nil {
			buffers[id], kept[id] = make([]float64, group*stride), make([]uint32, len(rows))
		}
		table.ReadColumns(t, buffers[id], stride, rows, first, last)
		for column := first; column < last; column++ {
			values := buffers[id][(column-first)*stride:][:len(rows)]
			size := dropZeros(kept[id], rows, values)
			if err := visit(worker, column, kept[id][:size], values[:size]); err != nil {
				return err
			}
		}
		return nil
	})
}

// dropZeros moves the values other than zero to the front, notes their rows in kept, and counts them.
func dropZeros(kept, rows []uint32, values []float64) (size int) {
	for i, value := range values {
		values[size], kept[size] = value, rows[i]
		magnitude := math.Float64bits(value) << 1
		size += int((magnitude | -magnitude) >> 63)
	}
	return size
}
