package bin

import (
	"math"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/memory"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// blockRows is how many rows are binned one column after another. Their cache lines last until the columns that share them
// are done.
const blockRows = 256

// Claim reserves the memory that binning a table will take.
func Claim(budget *memory.Budget, t table.Table) error {
	const perFeature = 4 << 10 // thresholds, and the ladder made from them
	return budget.Claim(int64(t.Columns())*(2*int64(t.Rows())+perFeature), "the binned table")
}

// Apply bins every value of a table.
func Apply(team *parallel.Team, t table.Table, features []Feature) (*Matrix, error) {
	m := newMatrix(t.Rows(), features)
	switch dense := t.(type) {
	case *table.Dense[float32]:
		return m, fill(team, m, inPlace(dense))
	case *table.Dense[float64]:
		return m, fill(team, m, inPlace(dense))
	default:
		return m, fill(team, m, byCopying(t, team.Size()))
	}
}

// A source returns a dense view that holds a block of rows and columns, and the place of the block's first cell in it.
type source[T table.Float] func(worker, firstRow, lastRow, firstColumn, lastColumn int) (view table.Dense[T], corner int)

func inPlace[T table.Float](dense *table.Dense[T]) source[T] {
	return func(_, firstRow, _, firstColumn, _ int) (table.Dense[T], int) {
		return *dense, dense.Index(firstRow, firstColumn)
	}
}

func byCopying(t table.Table, workers int) source[float64] {
	buffers := make([][]float64, workers)
	return func(worker, firstRow, lastRow, firstColumn, lastColumn int) (table.Dense[float64], int) {
		width := lastColumn - firstColumn
		buffers[worker] = slices.Grow(buffers[worker], blockRows*width)
		values := buffers[worker][:blockRows*width]
		for row := firstRow; row < lastRow; row++ {
			t.ReadRow(values[(row-firstRow)*width:][:width], row, firstColumn)
		}
		return table.Dense[float64]{Values: values, RowStride: width, ColumnStride: 1}, 0
	}
}

func fill[T table.Float](team *parallel.Team, m *Matrix, read source[T]) error {
	ladders := make([]kernel.Ladder[T], len(m.Features))
	for i := range m.Features {
		if feature := &m.Features[i]; !feature.isWide() {
			ladders[i].Set(feature.Thresholds, uint8(feature.NaNBin))
		}
	}
	return team.Blocks(m.Rows, blockRows, func(worker *parallel.Team, first, last int) error {
		for i := range m.Tiles {
			features := m.Tiles[i].Features
			view, corner := read(worker.ID(), first, last, features[0], features[len(features)-1]+1)
			for _, feature := range features {
				top, place := corner+(feature-features[0])*view.ColumnStride, &m.places[feature]
				if place.column.Wide != nil {
					rankWide(place.column.Wide[first:last], &m.Features[feature], view.Values, top, view.RowStride)
					continue
				}
				column := place.column.Narrow[first:last]
				kernel.Rank(column, &ladders[feature], view.Values, top, view.RowStride)
				spread(place.inTile.Narrow[first*place.inTile.Stride:], place.inTile.Stride, column)
			}
		}
		return nil
	})
}

func spread(dst []uint8, stride int, src []uint8) {
	for i, bin := range src {
		dst[i*stride] = bin
	}
}

func rankWide[T table.Float](dst []uint16, feature *Feature, values []T, first, stride int) {
	for i := range dst {
		bin := feature.NaNBin
		if value := float64(values[first+i*stride]); !math.IsNaN(value) {
			bin, _ = slices.BinarySearch(feature.Thresholds, value)
		}
		dst[i] = uint16(bin)
	}
}
