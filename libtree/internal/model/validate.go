package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// Limits of size. Depth has none of its own, since nothing recurses on it.
const (
	MaxFeatures   = 1 << 24
	MaxCategories = 1 << 24 // of one feature
	MaxClasses    = 1 << 20
	MaxTrees      = 1 << 24
	MaxSplits     = 1 << 28 // of one tree
	MaxSetWords   = 1 << 24 // of one tree

	maxSparkNumbers = 1 << 28
)

// Validate checks every count, index and link. A model that passes can be predicted with, printed and saved safely.
// The error is of no kind: whose fault it is depends on where the model came from.
func (m *Model) Validate() error {
	for _, check := range []func() error{m.checkKinds, m.checkFeatures, m.checkFormula, m.checkClasses, m.checkParams, m.checkSpark, m.checkTrees} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (m *Model) checkKinds() error {
	switch {
	case m.Learner < DecisionTree || m.Learner > GradientBoosting:
		return fmt.Errorf("learner %d is unknown", m.Learner)
	case m.Task < Regression || m.Task > Classification:
		return fmt.Errorf("task %d is unknown", m.Task)
	case m.Rules < Native || m.Rules > SparkMLlib:
		return fmt.Errorf("set of rules %d is unknown", m.Rules)
	case m.LabelType < FloatLabels || m.LabelType > TextLabels:
		return fmt.Errorf("label type %d is unknown", m.LabelType)
	case m.LogLink && (m.Rules != Native || m.Learner != GradientBoosting || m.Task != Regression):
		return errors.New("only native boosting for regression can have a log link")
	case (m.Rules == Native) != (m.Spark == nil):
		return errors.New("the model's rules and its records for Spark disagree")
	}
	return nil
}

func (m *Model) checkFeatures() error { return m.checkColumns(m.Features) }

func (m *Model) checkColumns(features []Feature) error {
	if err := checkCount("features", len(features), 0, MaxFeatures); err != nil {
		return err
	}
	for i := range features {
		categories := features[i].Categories
		if names := features[i].CategoryNames; names != nil && len(names) != len(categories) {
			return fmt.Errorf("feature %d has %d names for %d categories", i, len(names), len(categories))
		}
		if len(categories) == 0 {
			continue
		}
		err := cmp.Or(checkCount("categories", len(categories), 1, MaxCategories), m.checkLabels("categories", categories))
		if err != nil {
			return fmt.Errorf("feature %d: %w", i, err)
		}
	}
	return nil
}

// checkLabels checks the values that stand for categories or classes.
func (m *Model) checkLabels(what string, labels []float64) error {
	for i, label := range labels {
		if math.IsNaN(label) || i > 0 && label <= labels[i-1] {
			return fmt.Errorf("the %s do not ascend at %v", what, label)
		}
		if m.Rules != Native && label != float64(i) {
			return fmt.Errorf("the %s have %v in place of %d; Spark numbers them from 0", what, label, i)
		}
	}
	return nil
}

func (m *Model) checkClasses() error {
	classes := len(m.Classes)
	fewest, most, scores := 1, MaxClasses, classes
	switch {
	case m.Task == Regression:
		fewest, most, scores = 0, 0, 1
	case m.Learner == GradientBoosting && m.Rules != Native:
		fewest, most, scores = 2, 2, 1
	case m.Learner == GradientBoosting && classes == 2:
		scores = 1
	}
	if len(m.ClassNames) != 0 && len(m.ClassNames) != classes {
		return fmt.Errorf("there are %d names for %d classes", len(m.ClassNames), classes)
	}
	return cmp.Or(checkCount("classes", classes, fewest, most), m.checkLabels("classes", m.Classes),
		checkLength("baseline scores", m.Baseline, scores))
}

func (m *Model) checkParams() error {
	for i := 1; i < len(m.Params); i++ {
		if m.Params[i].Name <= m.Params[i-1].Name {
			return fmt.Errorf("the parameter %q is repeated or out of order", m.Params[i].Name)
		}
	}
	return nil
}

func (m *Model) checkSpark() error {
	if m.Spark == nil || len(m.Spark.Thresholds) == 0 {
		return nil
	}
	thresholds := m.Spark.Thresholds
	if m.Rules != SparkML || len(thresholds) != len(m.Classes) {
		return fmt.Errorf("thresholds has %d entries; it is for ml classifiers, and needs one for each of the %d classes",
			len(thresholds), len(m.Classes))
	}
	// A NaN sorts first.
	sorted := slices.Sorted(slices.Values(thresholds))
	if math.IsNaN(sorted[0]) || sorted[0] < 0 || len(sorted) > 1 && sorted[1] == 0 || math.IsInf(sorted[len(sorted)-1], 1) {
		return fmt.Errorf("thresholds is %v; all must be finite and positive, but for one that may be 0", thresholds)
	}
	return nil
}

func (m *Model) checkTrees() error {
	fewest, most := 1, MaxTrees
	switch {
	case m.Learner == DecisionTree:
		most = 1
	case m.Learner == GradientBoosting && m.Rules == Native:
		fewest = 0
	}
	if err := checkCount("trees", len(m.Trees), fewest, most); err != nil {
		return err
	}
	for i := range m.Trees {
		for _, check := range []func(*Tree) error{m.checkArrays, checkLinks, m.checkSplits, m.checkSparkTree} {
			if err := check(&m.Trees[i]); err != nil {
				return fmt.Errorf("tree %d: %w", i, err)
			}
		}
	}
	return nil
}

func (m *Model) checkArrays(t *Tree) error {
	scores := len(m.Baseline)
	if t.Width < 1 || t.Output < 0 || t.Width > scores-t.Output || m.Learner != GradientBoosting && t.Width != scores {
		return fmt.Errorf("its leaves add to %d scores from score %d on, but the model has %d", t.Width, t.Output, scores)
	}
	return cmp.Or(
		checkCount("splits", len(t.Splits), 0, MaxSplits),
		checkCount("words of category sets", len(t.Sets), 0, MaxSetWords),
		checkLength("gains", t.Gains, len(t.Splits)),
		checkLength("leaf values", t.Values, t.Leaves()*t.Width),
		checkLength("leaf weights", t.Weights, t.Leaves()),
		checkLength("leaf counts", t.Counts, t.Leaves()))
}

// checkLinks demands that a walk meets splits and leaves in the order of their numbers, which rules out cycles, shared
// children and stray nodes at once.
func checkLinks(t *Tree) error {
	splits, leaves := 0, 0
	for n := range t.PreOrder {
		switch {
		case n == LeafNode(leaves):
			leaves++
		case n == Node(splits) && splits < len(t.Splits):
			splits++
		default:
			return fmt.Errorf("node %d of the pre-order is shared, part of a cycle or out of place", splits+leaves)
		}
	}
	if splits != len(t.Splits) {
		return fmt.Errorf("split %d cannot be reached", splits)
	}
	return nil
}

func (m *Model) checkSplits(t *Tree) error {
	for i := range t.Splits {
		if err := m.checkSplit(t, &t.Splits[i]); err != nil {
			return fmt.Errorf("split %d: %w", i, err)
		}
	}
	return nil
}

func (m *Model) checkSplit(t *Tree, s *Split) error {
	if s.Feature < 0 || int(s.Feature) >= len(m.Features) {
		return fmt.Errorf("it is on feature %d, but there are %d features", s.Feature, len(m.Features))
	}
	if !s.IsCategorical() {
		switch {
		case m.Rules == Native && math.IsNaN(s.Threshold):
			return errors.New("its threshold is NaN")
		case m.Rules != Native && s.SendsMissingLeft():
			return errors.New("it sends missing numbers left, which Spark never does")
		}
		return nil
	}
	categories := len(m.Features[s.Feature].Categories)
	if categories == 0 {
		return fmt.Errorf("it is on categories, but feature %d has none", s.Feature)
	}
	if s.Route.SetStart()+SetWords(categories) > len(t.Sets) {
		return fmt.Errorf("its set runs past the tree's %d words", len(t.Sets))
	}
	return nil
}

func (m *Model) checkSparkTree(t *Tree) error {
	kept := t.Spark
	if (kept == nil) != (m.Spark == nil) {
		return errors.New("the model's rules and the tree's records for Spark disagree")
	}
	if kept == nil {
		return nil
	}
	stats := t.Nodes() * m.SparkStats()
	if m.Rules == SparkMLlib && len(kept.Stats) == 0 {
		stats = 0
	}
	if err := cmp.Or(
		checkLength("node predictions", kept.Predictions, t.Nodes()),
		checkLength("node impurities", kept.Impurities, t.Nodes()),
		checkLength("node probabilities", kept.Probabilities, t.Nodes()),
		checkLength("node counts", kept.Counts, t.Nodes()),
		checkLength("node statistics", kept.Stats, stats),
		checkLength("unweighted gains", kept.Gains, len(t.Splits)),
		checkLength("lists of categories", kept.LeftCategories, len(t.Splits))); err != nil {
		return err
	}
	for i, listed := range kept.LeftCategories {
		if !m.listsSet(t, &t.Splits[i], listed) {
			return fmt.Errorf("split %d: its list of categories repeats one, or is not its set", i)
		}
	}
	return nil
}

// listsSet reports whether listed names each member of a split's set once, or is nil for a split that has no set.
func (m *Model) listsSet(t *Tree, s *Split, listed []int) bool {
	if !s.IsCategorical() || listed == nil {
		return !s.IsCategorical() && listed == nil
	}
	members := 0
	for _, word := range m.Set(t, s) {
		members += bits.OnesCount64(word)
	}
	for _, category := range listed {
		if category < 0 || category >= len(m.Features[s.Feature].Categories) || !t.InSet(s, category) {
			return false
		}
	}
	return len(listed) == members && len(slices.Compact(slices.Sorted(slices.Values(listed)))) == members
}

func checkCount(what string, count, fewest, most int) error {
	if count < fewest || count > most {
		return fmt.Errorf("there are %d %s; there may be %d to %d", count, what, fewest, most)
	}
	return nil
}

func checkLength[T any](what string, values []T, want int) error {
	if len(values) != want {
		return fmt.Errorf("there are %d %s, not %d", len(values), what, want)
	}
	return nil
}
