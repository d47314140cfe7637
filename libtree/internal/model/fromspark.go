package model

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
)

// FromSpark builds a valid model that predicts, prints and saves as Spark's does. It keeps none of the nodes.
func FromSpark(spec SparkSpec) (*Model, error) {
	b := sparkBuilder{spec: &spec}
	if err := b.build(); err != nil {
		return nil, fault.Invalid("%v", err)
	}
	return b.model, nil
}

type sparkBuilder struct {
	spec  *SparkSpec
	model *Model
	// numbers counts what a few bytes of a folder can make large: categories, sets and leaf values.
	numbers int
}

func (b *sparkBuilder) build() error {
	spec := b.spec
	m := &Model{
		Learner: spec.Learner, Task: spec.Task, Rules: spec.Rules,
		Formula:    spec.Formula,
		ClassNames: slices.Clone(spec.ClassNames),
		Params:     slices.SortedFunc(slices.Values(spec.Params), func(a, b Param) int { return cmp.Compare(a.Name, b.Name) }),
		Spark:      &SparkModel{UID: spec.UID, Impurity: spec.Impurity},
	}
	b.model = m
	for _, step := range []func() error{m.checkKinds, b.addFeatures, b.addClasses, b.addThresholds, b.addTrees} {
		if err := step(); err != nil {
			return err
		}
	}
	if m.Rules == SparkML && !m.HasClassTrees() {
		m.Spark.Impurity = "variance"
	}
	if m.Rules == SparkML && m.Spark.UID == "" {
		m.Spark.UID = m.deriveUID()
	}
	return m.Validate()
}

func (b *sparkBuilder) reserve(numbers int) error {
	if b.numbers += numbers; b.numbers > maxSparkNumbers {
		return fmt.Errorf("the categories and leaves of the model take more than the limit of %d numbers", maxSparkNumbers)
	}
	return nil
}

func (b *sparkBuilder) addFeatures() error {
	spec, m := b.spec, b.model
	count := spec.Features
	if m.OpenWidth = count == 0; m.OpenWidth {
		for _, root := range spec.Roots {
			for n := range root.PreOrder {
				if !n.IsLeaf() {
					count = max(count, n.Feature+1)
				}
			}
		}
	}
	if err := checkCount("features", count, 0, MaxFeatures); err != nil {
		return err
	}
	if len(spec.FeatureNames) != 0 && len(spec.FeatureNames) != count {
		return fmt.Errorf("there are %d names for %d features", len(spec.FeatureNames), count)
	}
	m.Features = make([]Feature, count)
	for i, name := range spec.FeatureNames {
		m.Features[i].Name = name
	}
	for _, feature := range slices.Sorted(maps.Keys(spec.Arities)) {
		if feature < 0 || feature >= count {
			continue // Spark overlooks these too
		}
		arity := spec.Arities[feature]
		if err := cmp.Or(checkCount("categories", arity, 1, MaxCategories), b.reserve(arity)); err != nil {
			return fmt.Errorf("feature %d: %w", feature, err)
		}
		m.Features[feature].Categories, m.Features[feature].CategoryNames = Codes(arity), spec.CategoryNames[feature]
	}
	return nil
}

func (b *sparkBuilder) addClasses() error {
	m, scores := b.model, 1
	switch {
	case m.HasClassTrees():
		scores = b.spec.Classes
		if err := checkCount("classes", scores, 1, MaxClasses); err != nil {
			return err
		}
		m.Classes = Codes(scores)
	case m.Task == Classification:
		m.Classes = Codes(2)
	}
	if len(m.ClassNames) > 0 {
		m.LabelType = TextLabels
	} else if m.Task == Classification {
		m.LabelType = b.spec.LabelType
	}
	m.Baseline = make([]float64, scores)
	return nil
}

// Codes lists the numbers by which Spark knows so many categories or classes.
func Codes(count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = float64(i)
	}
	return values
}

func (b *sparkBuilder) addThresholds() error {
	list := b.model.Param("thresholds")
	if list == "" {
		return nil
	}
	for field := range strings.SplitSeq(list, ",") {
		threshold, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil {
			return fmt.Errorf("thresholds is %q; it must be numbers with commas between them", list)
		}
		b.model.Spark.Thresholds = append(b.model.Spark.Thresholds, threshold)
	}
	return nil
}

func (b *sparkBuilder) addTrees() error {
	roots, weights := b.spec.Roots, b.spec.TreeWeights
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(roots))
	}
	if len(weights) != len(roots) {
		return fmt.Errorf("there are %d weights for %d trees", len(weights), len(roots))
	}
	b.model.Trees = make([]Tree, len(roots))
	for i, root := range roots {
		if err := b.fillTree(&b.model.Trees[i], root, weights[i]); err != nil {
			return fmt.Errorf("tree %d: %w", i, err)
		}
	}
	return nil
}

func (b *sparkBuilder) fillTree(t *Tree, root *SparkNode, weight float64) error {
	t.Width, t.Spark = len(b.model.Baseline), &SparkTree{Weight: weight}
	var (
		linker         Linker
		splits, leaves []*SparkNode
	)
	for n := range root.PreOrder {
		if n.Stats != nil && len(n.Stats) != b.model.SparkStats() {
			return fmt.Errorf("a node has %d statistics, not %d", len(n.Stats), b.model.SparkStats())
		}
		if n.IsLeaf() {
			linker.AddLeaf()
			leaves = append(leaves, n)
			continue
		}
		split, err := b.split(t, n)
		if err != nil {
			return err
		}
		linker.AddSplit(split)
		splits = append(splits, n)
	}
	if !linker.Done() {
		return errors.New("a node is missing")
	}
	t.Splits = linker.Splits
	if err := b.reserve(len(leaves) * t.Width); err != nil {
		return err
	}
	t.Values = make([]float64, len(leaves)*t.Width)

	for _, n := range splits {
		t.Gains = append(t.Gains, n.Gain*b.weight(n))
		t.Spark.Gains = append(t.Spark.Gains, n.Gain)
		t.Spark.LeftCategories = append(t.Spark.LeftCategories, slices.Clone(n.LeftCategories))
		if err := b.keep(t.Spark, n); err != nil {
			return err
		}
	}
	for i, n := range leaves {
		if err := b.keep(t.Spark, n); err != nil {
			return err
		}
		t.Weights = append(t.Weights, b.weight(n))
		t.Counts = append(t.Counts, uint32(min(max(n.Count, 0), math.MaxUint32)))
		b.fillLeaf(t.LeafValues(i), n, weight)
	}
	return nil
}

// split converts a node's test, and adds its set, if it has one, to the tree.
func (b *sparkBuilder) split(t *Tree, n *SparkNode) (Split, error) {
	features := b.model.Features
	if n.Feature < 0 || n.Feature >= len(features) {
		return Split{}, fmt.Errorf("a split is on feature %d, but there are %d features", n.Feature, len(features))
	}
	if n.LeftCategories == nil {
		return Split{Feature: int32(n.Feature), Threshold: n.Threshold}, nil
	}
	arity, start := len(features[n.Feature].Categories), len(t.Sets)
	if err := b.reserve(SetWords(arity)); err != nil {
		return Split{}, err
	}
	t.Sets = append(t.Sets, make([]uint64, SetWords(arity))...)
	for _, category := range n.LeftCategories {
		if category < 0 || category >= arity {
			return Split{}, fmt.Errorf("a split names category %d of feature %d, which has %d", category, n.Feature, arity)
		}
		t.Sets[start+category/64] |= 1 << (category % 64)
	}
	route := SetRoute(start)
	// ml stores the smaller side of a split, so whatever it does not know falls on the larger.
	if b.model.Rules == SparkML && len(n.LeftCategories) > arity/2 {
		route |= MissingLeft
	}
	return Split{Feature: int32(n.Feature), Route: route}, nil
}

// keep appends what Spark records of every node.
func (b *sparkBuilder) keep(kept *SparkTree, n *SparkNode) error {
	probability := -1.0
	if b.model.HasClassTrees() {
		class := b.model.Class(n.Prediction)
		switch {
		case class < 0:
			return fmt.Errorf("a node predicts %v, which is none of the %d classes", n.Prediction, len(b.model.Classes))
		case n.Stats == nil:
			probability = n.Probability
		default:
			probability = share(n.Stats[class], b.weight(n))
		}
	}
	kept.Predictions = append(kept.Predictions, n.Prediction)
	kept.Impurities = append(kept.Impurities, n.Impurity)
	kept.Probabilities = append(kept.Probabilities, probability)
	kept.Counts = append(kept.Counts, n.Count)
	kept.Stats = append(kept.Stats, n.Stats...)
	return nil
}

func (b *sparkBuilder) fillLeaf(values []float64, n *SparkNode, treeWeight float64) {
	switch m := b.model; {
	case m.Learner == GradientBoosting:
		values[0] = n.Prediction * treeWeight
	case m.Task == Regression:
		values[0] = n.Prediction
	case m.Rules == SparkMLlib:
		values[int(n.Prediction)] = 1
	case m.Learner == DecisionTree:
		copy(values, n.Stats)
	default:
		total := b.weight(n)
		for class, count := range n.Stats {
			values[class] = share(count, total)
		}
	}
}

// weight is the total weight of a node's training rows, or 0 if that is not on record.
func (b *sparkBuilder) weight(n *SparkNode) float64 {
	if n.Stats == nil || b.model.HasClassTrees() {
		return sum(n.Stats)
	}
	return n.Stats[0]
}

func share(part, total float64) float64 {
	if total == 0 {
		return 0
	}
	return part / total
}

// deriveUID stands in for Spark's random uid, so that the same fit gives the same bytes.
func (m *Model) deriveUID() string {
	hash := fnv.New64a()
	var buffer []byte
	for i := range m.Trees {
		buffer = buffer[:0]
		for _, s := range m.Trees[i].Splits {
			buffer = binary.LittleEndian.AppendUint32(buffer, uint32(s.Feature))
			buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(s.Threshold))
		}
		for _, value := range m.Trees[i].Values {
			buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(value))
		}
		hash.Write(buffer)
	}
	prefix, _ := SparkNames(m.Learner, m.Task)
	if m.Formula != nil { // SparkR's are Scala's
		prefix = [...]string{DecisionTree: "dt", RandomForest: "rf", GradientBoosting: "gbt"}[m.Learner] +
			[...]string{Regression: "r", Classification: "c"}[m.Task]
	}
	return fmt.Sprintf("%s_%012x", prefix, hash.Sum64()>>16)
}
