package learn

import (
	"math"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/bin"
	"github.com/libtree-ml/libtree/libtree/internal/dataset"
	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
)

// findClasses numbers the distinct labels in ascending order.
func (f *fit) findClasses() error {
	if f.Task != model.Classification {
		return nil
	}
	labels, m := f.Data.Labels, f.model
	for _, count := range new(bin.Counter).Distinct(labels, nil) {
		if count.Value != math.Trunc(count.Value) {
			return fault.Invalid("the label of row %d is %v, which looks continuous; class labels must be whole numbers",
				slices.Index(labels, count.Value), count.Value)
		}
		m.Classes = append(m.Classes, count.Value)
	}
	if len(m.Classes) > dataset.MaxClasses {
		return fault.Invalid("the labels have %d classes; the limit is %d", len(m.Classes), dataset.MaxClasses)
	}
	if err := f.nameClasses(); err != nil {
		return err
	}

	f.classes = make([]uint16, len(labels))
	return f.team.Blocks(len(labels), 1<<16, func(_ *parallel.Team, first, last int) error {
		for row := first; row < last; row++ {
			// Labels are most often the class numbers themselves.
			class := int(labels[row])
			if class < 0 || class >= len(m.Classes) || m.Classes[class] != labels[row] {
				class, _ = slices.BinarySearch(m.Classes, labels[row])
			}
			f.classes[row] = uint16(class)
		}
		return nil
	})
}

func (f *fit) nameClasses() error {
	m, names := f.model, f.Data.ClassNames
	if m.LabelType = f.Data.LabelType; names == nil {
		return nil
	}
	for _, label := range m.Classes {
		if label < 0 || label >= float64(len(names)) {
			return fault.Invalid("the label of row %d is %v, but there are %d class names", slices.Index(f.Data.Labels, label), label, len(names))
		}
		m.ClassNames = append(m.ClassNames, names[int(label)])
	}
	return nil
}
