package formula

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
)

// A Formula says what to make of a table's columns, which it refers to by their places.
type Formula struct {
	Label int
	// Terms are in the order in which they were written. Each is one column, or several that interact.
	Terms     [][]int
	Intercept bool
}

// Resolve reads a formula about columns of the given names.
func Resolve(text string, names []string) (*Formula, error) {
	label, steps, err := parse(text)
	if err != nil {
		return nil, err
	}
	r := resolver{names: names, columns: map[string][]int{}, places: map[string]int{}}
	for column, name := range names {
		r.columns[name] = []int{column}
	}
	labels, err := r.lookUp(label)
	if err != nil {
		return nil, err
	}
	r.Label, r.columns[dot] = labels[0], []int{}
	for column := range names {
		if column != r.Label {
			r.columns[dot] = append(r.columns[dot], column)
		}
	}
	r.Intercept = true
	for _, s := range steps {
		if err := r.apply(s); err != nil {
			return nil, err
		}
	}
	if r.Terms = slices.DeleteFunc(r.Terms, func(term []int) bool { return term == nil }); len(r.Terms) == 0 {
		return nil, fault.Invalid("the formula %.200q leaves no terms to make features of", text)
	}
	return &r.Formula, nil
}

type resolver struct {
	Formula // in whose Terms a removed one is nil
	names   []string
	columns map[string][]int // for which each name, and the dot, stands
	places  map[string]int   // in Terms, by a term's sorted columns
	made    int
}

func (r *resolver) lookUp(name string) ([]int, error) {
	columns, ok := r.columns[name]
	if !ok {
		return nil, fault.Invalid("the formula names %.80q, which is none of the %d columns: %.80q", name, len(r.names), r.names[:min(len(r.names), 20)])
	}
	return columns, nil
}

func (r *resolver) apply(s step) error {
	if s.factors == nil {
		r.Intercept = !s.remove
		return nil
	}
	terms, err := r.expand(s.factors)
	for _, term := range terms {
		key := fmt.Sprint(slices.Sorted(slices.Values(term)))
		switch place, present := r.places[key]; {
		case present && s.remove:
			r.Terms[place] = nil
			delete(r.places, key)
		case !present && !s.remove:
			r.places[key] = len(r.Terms)
			r.Terms = append(r.Terms, term)
		}
	}
	return err
}

// expand lists the terms that an interaction stands for: the shortest first, and otherwise with its first dot varying
// slowest. No term repeats a column.
func (r *resolver) expand(factors []string) ([][]int, error) {
	terms := [][]int{nil}
	for _, factor := range factors {
		columns, err := r.lookUp(factor)
		if err != nil {
			return nil, err
		}
		var longer [][]int
		for _, term := range terms {
			if r.made += len(columns); r.made > maxSteps {
				return nil, fault.Invalid("the formula expands to more than %d terms on these %d columns", maxSteps, len(r.names))
			}
			for _, column := range columns {
				if slices.Contains(term, column) {
					longer = append(longer, term)
				} else {
					longer = append(longer, append(slices.Clip(term), column))
				}
			}
		}
		terms = longer
	}
	slices.SortStableFunc(terms, func(a, b []int) int { return cmp.Compare(len(a), len(b)) })
	return terms, nil
}
