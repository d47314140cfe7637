package libtree

import "github.com/libtree-ml/libtree/libtree/internal/table"

// A Column is one named column of a [Frame].
type Column struct{ column table.Column }

// NumberColumn views numbers as a column. NaN stands for a missing value.
func NumberColumn[T float32 | float64](name string, values []T) Column {
	c := table.Column{Name: name}
	switch values := any(values).(type) {
	case []float32:
		c.Float32 = values
	case []float64:
		c.Float64 = values
	}
	return Column{c}
}

// TextColumn views a categorical column, whose row i is texts[codes[i]], or missing if its code is negative.
// Only the texts count: neither their order nor those that no row has make any difference.
func TextColumn(name string, codes []int32, texts []string) Column {
	if codes == nil {
		codes = []int32{}
	}
	return Column{table.Column{Name: name, Codes: codes, Texts: texts}}
}

// Frame views columns of one length as a matrix. A model trained on it keeps their names and texts. When it predicts from
// another frame it finds its columns by name, and treats a text that it has not seen as missing; under Spark's rules,
// handleInvalid decides instead. In any other matrix, a text is given as its value in [Model.Categories].
func Frame(columns ...Column) (Matrix, error) {
	list := make([]table.Column, len(columns))
	for i, c := range columns {
		list[i] = c.column
	}
	return viewOf(table.NewFrame(list))
}
