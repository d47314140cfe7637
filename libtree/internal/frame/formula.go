package frame

import (
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// Expand views the features that a formula makes. They are worked out as they are read, since there can be very many more of
// them than of columns. inputs has the formula's inputs in order, and reads a text as the number of its level.
func Expand(formula *model.Formula, inputs *table.Frame) table.Table {
	return expansion{formula, inputs}
}

type expansion struct {
	formula *model.Formula
	inputs  *table.Frame
}

func (e expansion) Rows() int    { return e.inputs.Rows() }
func (e expansion) Columns() int { return len(e.formula.Products) }

func (e expansion) ReadRow(dst []float64, row, firstColumn int) {
	for i := range dst {
		dst[i] = e.multiply(e.formula.Products[firstColumn+i], row)
	}
}

// multiply starts from the last factor, to round as Spark does.
func (e expansion) multiply(factors []model.Factor, row int) float64 {
	product := 1.0
	for _, factor := range slices.Backward(factors) {
		switch value := e.inputs.List[factor.Input].At(row); {
		case e.formula.Inputs[factor.Input].CategoryNames == nil:
			product *= value
		case value != float64(factor.Level):
			return 0
		}
	}
	return product
}
