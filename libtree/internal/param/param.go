// Package param reads parameters by name. A learner declares each of its parameters once, in a Table, and validation,
// defaults, listings and the record in the model all come from there.
package param

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/model"
)

// A Kind is a type of value with its range, bound to the variable that receives it.
type Kind struct {
	Type    string // such as "int"
	Accepts string // completes "it must be ..."
	// parse stores a valid value, and returns its one standard spelling.
	parse func(text string) (standard string, ok bool)
}

// A Param is one parameter.
type Param struct {
	Name, Default string
	Kind
	Meaning    string
	incidental bool // the model does not record it
}

// New declares a parameter that shapes the model.
func New(name, defaultText string, kind Kind, meaning string) Param {
	return Param{Name: name, Default: defaultText, Kind: kind, Meaning: meaning}
}

// NewIncidental declares a parameter that has no effect on the model.
func NewIncidental(name, defaultText string, kind Kind, meaning string) Param {
	return Param{Name: name, Default: defaultText, Kind: kind, Meaning: meaning, incidental: true}
}

// Threads declares the parameter for the number of threads. Anything below 1 in *threads stands for every usable core.
func Threads(threads *int) Param {
	return NewIncidental("n_jobs", None, Count(threads).OrNone(), "The most threads to use; none and -1 mean every usable core.")
}

// A Table lists a learner's parameters.
type Table []Param

// Apply stores the given values, and the defaults of the rest, in their variables. It returns
// the parameters for the model to record.
func (t Table) Apply(given map[string]any) ([]model.Param, error) {
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.ContainsFunc(t, func(p Param) bool { return p.Name == name }) {
			return nil, t.unknown(name)
		}
	}
	var record []model.Param
	for _, p := range t {
		text := p.Default
		if value, ok := given[p.Name]; ok {
			text = strings.TrimSpace(Text(value))
		}
		standard, ok := p.parse(text)
		if !ok {
			return nil, fault.Invalid("parameter %s is %.80q; it must be %s", p.Name, text, p.Accepts)
		}
		if !p.incidental {
			record = append(record, model.Param{Name: p.Name, Value: standard})
		}
	}
	slices.SortFunc(record, func(a, b model.Param) int { return cmp.Compare(a.Name, b.Name) })
	return record, nil
}

func (t Table) unknown(name string) error {
	names := make([]string, len(t))
	for i, p := range t {
		names[i] = p.Name
	}
	slices.Sort(names)
	return fault.Invalid("unknown parameter %.80q; this learner takes %s", name, strings.Join(names, ", "))
}
