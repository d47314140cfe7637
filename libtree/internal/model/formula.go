package model

import (
	"errors"
	"fmt"
)

// A Formula makes a model's features from the columns of a frame, as Spark's RFormula does. Its text is among the parameters.
type Formula struct {
	// Inputs are the columns that it reads. Those that hold text have their levels as categories.
	Inputs []Feature
	// Products has, for each feature, the factors that multiply to it.
	Products [][]Factor
}

// A Factor is the value of a numeric input. For a text input it is 1 in the rows that have the level, and 0 in the others.
type Factor struct{ Input, Level int }

// Inputs describes the columns that the model takes from a frame.
func (m *Model) Inputs() []Feature {
	if m.Formula != nil {
		return m.Formula.Inputs
	}
	return m.Features
}

func (m *Model) checkFormula() error {
	formula := m.Formula
	switch {
	case formula == nil:
		return nil
	case m.Rules != SparkML || m.OpenWidth:
		return errors.New("only a model under the rules of ml can have a formula")
	case len(formula.Products) != len(m.Features):
		return fmt.Errorf("the formula makes %d features, not %d", len(formula.Products), len(m.Features))
	}
	if err := m.checkColumns(formula.Inputs); err != nil {
		return fmt.Errorf("the formula's inputs: %w", err)
	}
	for feature, factors := range formula.Products {
		for _, f := range factors {
			if f.Input < 0 || f.Input >= len(formula.Inputs) || f.Level < 0 || f.Level >= max(len(formula.Inputs[f.Input].CategoryNames), 1) {
				return fmt.Errorf("feature %d is made from level %d of input %d, which the formula does not have", feature, f.Level, f.Input)
			}
		}
	}
	return nil
}
