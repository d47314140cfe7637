// Package modeltest makes models and rows for the tests of everything that reads a model.
package modeltest

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/libtree-ml/libtree/libtree/internal/model"
)

// Features is the width of every model here. Features 1 and 3 are categorical, and the gap before the last is never read.
const Features = 40

var (
	splitFeatures = []int{0, 1, 2, 3, Features - 1}
	arities       = map[int]int{1: 5, 3: 70}
	thresholds    = []float64{math.Inf(-1), -1e300, -2.5, 0, 0.1, 0.5, 1, 3, 1e7, math.Inf(1)}
)

// Kind is what decides how a model predicts.
type Kind struct {
	Rules   model.Rules
	Learner model.Learner
	Classes int // 0 in regression
}

func (k Kind) String() string {
	return fmt.Sprintf("%s-%s-%d", []string{"native", "ml", "mllib"}[k.Rules], []string{"tree", "forest", "boosting"}[k.Learner], k.Classes)
}

func (k Kind) task() model.Task {
	if k.Classes == 0 {
		return model.Regression
	}
	return model.Classification
}

// Kinds lists every kind of model, for regression and for two and three classes.
func Kinds() []Kind {
	var kinds []Kind
	for rules := range model.SparkMLlib + 1 {
		for learner := range model.GradientBoosting + 1 {
			for _, classes := range []int{0, 2, 3} {
				if classes < 3 || learner != model.GradientBoosting || rules == model.Native {
					kinds = append(kinds, Kind{rules, learner, classes})
				}
			}
		}
	}
	return kinds
}

// Check is rapid.Check from a fixed seed, unless -rapid.seed gives another.
func Check(t *testing.T, property func(*rapid.T)) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

// Draw makes a model of any kind within a property test.
func Draw(t *rapid.T) *model.Model {
	return New(rapid.SampledFrom(Kinds()).Draw(t, "kind"), rapid.Uint64().Draw(t, "seed"))
}

// New makes a small random model.
func New(kind Kind, seed uint64) *model.Model {
	g := generator{rand.New(rand.NewPCG(seed, 0)), kind}
	trees := 1
	if kind.Learner != model.DecisionTree {
		trees = 3 * (1 + g.IntN(2))
	}
	if kind.Rules == model.Native {
		return g.native(trees)
	}
	spec := model.SparkSpec{
		Learner: kind.Learner, Task: kind.task(), Rules: kind.Rules,
		Features: Features, Arities: arities, Classes: kind.Classes, Impurity: "gini",
		Params: []model.Param{{Name: "maxDepth", Value: "5"}},
	}
	for i := range trees {
		spec.Roots = append(spec.Roots, g.sparkNode(0))
		if kind.Learner == model.GradientBoosting {
			spec.TreeWeights = append(spec.TreeWeights, 1/float64(i+1))
		}
	}
	m, err := model.FromSpark(spec)
	if err != nil {
		panic(err)
	}
	return m
}

// Rows makes rows, one after another, that are full of hard cases: values on a threshold and next to one, NaN, infinities,
// both zeros and unknown categories.
func Rows(count int, seed uint64) []float64 {
	random := rand.New(rand.NewPCG(seed, 1))
	values := make([]float64, count*Features)
	for i := range values {
		threshold := thresholds[random.IntN(len(thresholds))]
		choices := []float64{
			threshold, math.Nextafter(threshold, math.Inf(1)), math.Nextafter(threshold, math.Inf(-1)),
			math.NaN(), math.Copysign(0, -1), float64(random.IntN(6)), float64(random.IntN(6)), float64(random.IntN(220)),
		}
		values[i] = choices[random.IntN(len(choices))]
	}
	return values
}

// Chain makes a regression tree of the given depth over one feature. It predicts k for a value k from 0 to depth.
func Chain(depth int) *model.Model {
	t := model.Tree{Width: 1, Gains: make([]float64, depth), Weights: make([]float64, depth+1), Counts: make([]uint32, depth+1)}
	var linker model.Linker
	for k := range depth + 1 {
		if k < depth {
			linker.AddSplit(model.Split{Threshold: float64(k)})
		}
		linker.AddLeaf()
		t.Values = append(t.Values, float64(k))
	}
	t.Splits = linker.Splits
	return &model.Model{Features: make([]model.Feature, 1), Baseline: []float64{0}, Trees: []model.Tree{t}}
}

type generator struct {
	*rand.Rand
	kind Kind
}

func (g generator) isLeaf(depth int) bool { return g.IntN(40) <= depth*depth }

func (g generator) hasClassTrees() bool {
	return g.kind.Classes > 0 && g.kind.Learner != model.GradientBoosting
}

// counts makes the class counts of a node, of which one at least is not zero.
func (g generator) counts() (counts []float64, total float64) {
	counts = make([]float64, g.kind.Classes)
	for range 1 + g.IntN(7) {
		counts[g.IntN(len(counts))]++
		total++
	}
	return counts, total
}

func (g generator) native(trees int) *model.Model {
	m := &model.Model{
		Learner: g.kind.Learner, Task: g.kind.task(), Features: make([]model.Feature, Features),
		Params: []model.Param{{Name: "a", Value: "1"}, {Name: "b", Value: ""}},
	}
	for feature, arity := range arities {
		for i := range arity {
			m.Features[feature].Categories = append(m.Features[feature].Categories, float64(i*feature))
		}
	}
	for class := range g.kind.Classes {
		m.Classes = append(m.Classes, float64(class))
	}
	switch {
	case g.hasClassTrees():
		m.Baseline = make([]float64, g.kind.Classes)
	case g.kind.Classes > 2:
		m.Baseline = []float64{g.Float64(), g.Float64(), g.Float64()}
	default:
		m.Baseline = []float64{g.Float64()}
	}
	for i := range trees {
		t := model.Tree{Width: 1, Output: i % len(m.Baseline)}
		if g.hasClassTrees() {
			t.Width, t.Output = g.kind.Classes, 0
		}
		var linker model.Linker
		g.nativeNode(&t, &linker, 0)
		t.Splits = linker.Splits
		m.Trees = append(m.Trees, t)
	}
	return m
}

func (g generator) nativeNode(t *model.Tree, linker *model.Linker, depth int) {
	if g.isLeaf(depth) {
		linker.AddLeaf()
		values, weight := []float64{g.Float64() - 0.5}, 1+g.Float64()
		if g.hasClassTrees() {
			values, weight = g.counts()
			for class := range values {
				values[class] /= weight
			}
		}
		t.Values, t.Weights, t.Counts = append(t.Values, values...), append(t.Weights, weight), append(t.Counts, uint32(weight))
		return
	}
	feature := splitFeatures[g.IntN(len(splitFeatures))]
	s := model.Split{Feature: int32(feature)}
	if arity := arities[feature]; arity > 0 {
		s.Route = model.SetRoute(len(t.Sets))
		for ; arity > 0; arity -= 64 {
			t.Sets = append(t.Sets, g.Uint64()>>max(64-arity, 0))
		}
	} else {
		s.Threshold = thresholds[g.IntN(len(thresholds))]
	}
	if g.IntN(2) == 0 {
		s.Route |= model.MissingLeft
	}
	linker.AddSplit(s)
	t.Gains = append(t.Gains, g.Float64())
	g.nativeNode(t, linker, depth+1)
	g.nativeNode(t, linker, depth+1)
}

func (g generator) sparkNode(depth int) *model.SparkNode {
	n := &model.SparkNode{Prediction: g.Float64() - 0.5, Impurity: g.Float64(), Count: g.Int64N(100)}
	n.Stats = []float64{2, 2 * n.Prediction, 1}
	if g.hasClassTrees() {
		n.Stats, _ = g.counts()
		n.Prediction = float64(slices.Index(n.Stats, slices.Max(n.Stats)))
	}
	if g.isLeaf(depth) {
		return n
	}
	n.Feature, n.Gain = splitFeatures[g.IntN(len(splitFeatures))], g.Float64()
	if arity := arities[n.Feature]; arity > 0 {
		if n.LeftCategories = g.Perm(arity)[:1+g.IntN(arity-1)]; g.kind.Rules == model.SparkML {
			slices.Sort(n.LeftCategories)
		}
	} else {
		n.Threshold = thresholds[g.IntN(len(thresholds))]
	}
	n.Left, n.Right = g.sparkNode(depth+1), g.sparkNode(depth+1)
	return n
}
