package predict

import (
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// A filler writes count rows of its table, from first on, to the columns of a panel, the twins aside.
type filler func(panel []uint8, first, count int)

// newFiller returns a filler for one worker.
func (l *layout) newFiller(rows table.Table) filler {
	switch rows := rows.(type) {
	case *table.Dense[float32]:
		return denseFiller(l, l.rankers32(), rows)
	case *table.Dense[float64]:
		return denseFiller(l, l.rankers64(), rows)
	case *table.Sparse[float32]:
		return sparseFiller(l, rows)
	case *table.Sparse[float64]:
		return sparseFiller(l, rows)
	case *table.Frame:
		return frameFiller(l, rows)
	}
	return copyingFiller(l, rows)
}

func newRankers[T table.Float](inputs []input) []kernel.Ranker[T] {
	rankers := make([]kernel.Ranker[T], len(inputs))
	for i := range inputs {
		rankers[i] = kernel.NewRanker[T](inputs[i].thresholds)
	}
	return rankers
}

func denseFiller[T table.Float](l *layout, rankers []kernel.Ranker[T], rows *table.Dense[T]) filler {
	return func(panel []uint8, first, count int) {
		for i := range l.inputs {
			in := &l.inputs[i]
			fillColumn(panel, count, in, &rankers[i], rows.Values, rows.Index(first, in.feature), rows.RowStride)
		}
	}
}

func fillColumn[T table.Float](panel []uint8, count int, in *input, ranker *kernel.Ranker[T], values []T, top, stride int) {
	column := panel[in.column*kernel.PanelRows:][:count]
	if in.categorical == nil {
		ranker.Rank(column, values, top, stride)
		return
	}
	for row := range column {
		column[row] = in.byteOf(float64(values[top+row*stride]))
	}
}

func frameFiller(l *layout, rows *table.Frame) filler {
	var decoded [kernel.PanelRows]float64
	return func(panel []uint8, first, count int) {
		for i := range l.inputs {
			in := &l.inputs[i]
			switch column := &rows.List[in.feature]; {
			case column.Float64 != nil:
				fillColumn(panel, count, in, &l.rankers64()[i], column.Float64, first, 1)
			case column.Float32 != nil:
				fillColumn(panel, count, in, &l.rankers32()[i], column.Float32, first, 1)
			default:
				for row := range count {
					decoded[row] = column.At(first + row)
				}
				fillColumn(panel, count, in, &l.rankers64()[i], decoded[:], 0, 1)
			}
		}
	}
}

// sparseFiller ranks only the stored entries.
func sparseFiller[T table.Float](l *layout, rows *table.Sparse[T]) filler {
	zeros, features := l.zeroPanel(), int32(len(l.firstInput)-1)
	return func(panel []uint8, first, count int) {
		copy(panel, zeros)
		for row := range count {
			for entry := rows.Starts[first+row]; entry < rows.Starts[first+row+1] && rows.Indices[entry] < features; entry++ {
				inputs := l.inputsOf(rows.Indices[entry])
				for i := range inputs {
					panel[inputs[i].column*kernel.PanelRows+row] = inputs[i].byteOf(float64(rows.Values[entry]))
				}
			}
		}
	}
}

// newZeroPanel returns the panel of rows whose values are all zero.
func (l *layout) newZeroPanel() []uint8 {
	panel := make([]uint8, l.panelBytes())
	for i := range l.inputs {
		zero, column := l.inputs[i].byteOf(0), panel[l.inputs[i].column*kernel.PanelRows:][:kernel.PanelRows]
		for row := range column {
			column[row] = zero
		}
	}
	return panel
}

// copyingFiller is for any table. It copies a few neighbouring columns at a time, and skips the stretches that have no input.
func copyingFiller(l *layout, rows table.Table) filler {
	const stretch = 24
	rankers, values := l.rankers64(), make([]float64, kernel.PanelRows*stretch)
	return func(panel []uint8, first, count int) {
		for i := 0; i < len(l.inputs); {
			left := l.inputs[i].feature
			end := int(l.firstInput[min(left+stretch, len(l.firstInput)-1)])
			width := l.inputs[end-1].feature - left + 1
			for row := range count {
				rows.ReadRow(values[row*width:][:width], first+row, left)
			}
			for ; i < end; i++ {
				fillColumn(panel, count, &l.inputs[i], &rankers[i], values, l.inputs[i].feature-left, width)
			}
		}
	}
}
