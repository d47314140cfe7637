package libtree

import (
	"github.com/libtree-ml/libtree/libtree/internal/learn"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/spark"
)

// Params holds training parameters by name; [Parameters] lists them. Those left out take their defaults.
//
// A value is a number, bool, string, slice or map, or nil for none. Any of them may also be given as text: "0.5", "true",
// "none", "0,3,5" for a list, "0:3,4:2" for a map. Where a count or a share is accepted, 1 is a count and 1.0 a share.
type Params map[string]any

// Parameter describes a training parameter, in text.
type Parameter struct {
	Name    string
	Type    string // such as "int | none"
	Default string
	Accepts string // such as "a whole number from 1 to 30"
	Meaning string
}

// Parameters lists the parameters that a learner takes. It returns nil if there is no such learner.
func Parameters(learner Learner, task Task, rules Rules) []Parameter {
	if !known(learner, task, rules) {
		return nil
	}
	table := learn.Parameters(model.Learner(learner), model.Task(task))
	if rules != Native {
		table = spark.Parameters(model.Learner(learner), model.Task(task), model.Rules(rules))
	}
	parameters := make([]Parameter, len(table))
	for i, p := range table {
		parameters[i] = Parameter{p.Name, p.Type, p.Default, p.Accepts, p.Meaning}
	}
	return parameters
}
