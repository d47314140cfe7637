package learn

import (
	"github.com/libtree-ml/libtree/libtree/internal/bin"
	"github.com/libtree-ml/libtree/libtree/internal/grow"
	"github.com/libtree-ml/libtree/libtree/internal/hist"
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/split"
)

// newtonState is what boosting keeps about a node.
type newtonState struct {
	total, left kernel.Pair // of its rows, and of those that its split sends left
	histogram   hist.Histogram
}

type newtonNode = grow.Node[newtonState]

// newtonFinder finds the splits of a boosted tree. It builds the histogram of the smaller child from its rows, and gets the
// larger one's by subtraction from the parent's.
type newtonFinder struct {
	bins    *bin.Matrix
	pool    *hist.Pool
	builder *hist.Builder
	workers []*newtonWorker
	drawn   int // features for each node

	// These change from tree to tree.
	values    []kernel.Pair // of each row
	limits    split.Limits
	penalties split.Penalties
	minGain   float64
}

// newtonWorker is one worker's memory. Its step and draws serve the teams that it leads.
type newtonWorker struct {
	pairs split.Pairs
	step  newtonStep
	draw  featureDraw
	_     [64]byte
}

// A newtonStep searches the features of a node, and of its sibling, as the node's histogram is built.
type newtonStep struct {
	*newtonFinder
	built, derived search
}

// A search is that of one node. Each worker keeps the best split among the features that it was given.
type search struct {
	node   *newtonNode
	wanted bool
	drawn  []bool // nil if every feature is
	best   []split.Candidate
}

func (b *booster) newNewtonFinder() *newtonFinder {
	bins, workers, drawn := b.bins, b.team.Size(), b.maxFeatures.of(len(b.bins.Features))
	f := &newtonFinder{
		bins: bins, drawn: drawn,
		pool: hist.NewPool(bins), builder: hist.NewBuilder(bins, workers),
	}
	for range workers {
		w := &newtonWorker{step: newtonStep{newtonFinder: f}}
		if drawn < len(bins.Features) {
			w.draw = newFeatureDraw(len(bins.Features))
			w.step.built.drawn, w.step.derived.drawn = make([]bool, len(bins.Features)), make([]bool, len(bins.Features))
		}
		w.step.built.best, w.step.derived.best = make([]split.Candidate, workers), make([]split.Candidate, workers)
		f.workers = append(f.workers, w)
	}
	return f
}

// ExamineRoot implements grow.Finder. The root's total must be set.
func (f *newtonFinder) ExamineRoot(team *parallel.Team, root *newtonNode) error {
	f.pool.Reclaim()
	return f.examineAlone(team, root)
}

// ExamineChildren implements grow.Finder.
func (f *newtonFinder) ExamineChildren(team *parallel.Team, parent *newtonNode) error {
	state := &parent.State
	parent.Children[0].State.total, parent.Children[1].State.total = state.left, state.total.Minus(state.left)
	smaller, larger := parent.BySize()
	if state.histogram != nil && f.canSplit(larger) {
		larger.State.histogram = state.histogram
		return f.examine(team, smaller, larger)
	}
	f.pool.Put(state.histogram)
	if err := f.examineAlone(team, larger); err != nil {
		return err
	}
	return f.examineAlone(team, smaller)
}

func (f *newtonFinder) canSplit(node *newtonNode) bool {
	return !node.Final && f.limits.CanSplit(node.State.total.Mass)
}

func (f *newtonFinder) examineAlone(team *parallel.Team, node *newtonNode) error {
	if !f.canSplit(node) {
		return nil
	}
	return f.examine(team, node, nil)
}

// examine builds one node's histogram and searches it. A sibling, if any, holds the parent's histogram.
func (f *newtonFinder) examine(team *parallel.Team, node, sibling *newtonNode) error {
	w := f.workers[team.ID()]
	node.State.histogram = f.pool.Get()
	f.begin(w, &w.step.built, node)
	f.begin(w, &w.step.derived, sibling)
	if err := f.builder.Build(team, node.State.histogram, hist.Rows{List: node.Rows, Total: node.State.total, Values: f.values}, &w.step); err != nil {
		return err
	}
	f.conclude(w, &w.step.built)
	if sibling != nil {
		f.conclude(w, &w.step.derived)
	}
	return nil
}

func (f *newtonFinder) begin(w *newtonWorker, s *search, node *newtonNode) {
	s.node, s.wanted = node, node != nil && f.canSplit(node)
	clear(s.best)
	if s.wanted && s.drawn != nil {
		clear(s.drawn)
		w.draw.restart(node.Key)
		for _, feature := range w.draw.next(f.drawn) {
			s.drawn[feature] = true
		}
	}
}

// Consume implements hist.Consumer.
func (s *newtonStep) Consume(worker *parallel.Team, features []int) {
	s.search(worker, &s.built, features)
	if sibling := s.derived.node; sibling != nil {
		first, last := s.bins.SpanOf(features)
		kernel.SubtractCells(sibling.State.histogram[first:last], s.built.node.State.histogram[first:last])
		s.search(worker, &s.derived, features)
	}
}

func (f *newtonFinder) search(worker *parallel.Team, s *search, features []int) {
	if !s.wanted {
		return
	}
	var best split.Candidate
	pairs := &f.workers[worker.ID()].pairs
	pairs.Begin(&f.limits, f.penalties, s.node.State.total)
	for _, feature := range features {
		if s.drawn == nil || s.drawn[feature] {
			first, last := f.bins.Span(feature)
			pairs.Improve(&best, feature, &f.bins.Features[feature], s.node.State.histogram[first:last])
		}
	}
	keepBetter(&s.best[worker.ID()], &best)
}

// keepBetter settles a tie for the lower feature, however the features are stored and were shared out.
func keepBetter(best, other *split.Candidate) {
	if other.Beats(best) || other.Found && !best.Beats(other) && other.Feature < best.Feature {
		*best = *other
	}
}

// conclude gives the node its split, and keeps its histogram only if its children can use it.
func (f *newtonFinder) conclude(w *newtonWorker, s *search) {
	var best split.Candidate
	for i := range s.best {
		keepBetter(&best, &s.best[i])
	}
	state := &s.node.State
	if best.Found {
		w.pairs.Begin(&f.limits, f.penalties, state.total)
		if best.Gain = w.pairs.Gain(best.Score); best.Gain > 0 && best.Gain >= f.minGain {
			s.node.Split, state.left = best.Split, best.Left
		}
	}
	if !s.node.Split.Found || !f.subtractionPays(s.node) || f.pool.Overdrawn() {
		f.pool.Put(state.histogram)
		state.histogram = nil
	}
}

// subtractionPays weighs adding the rows of a node's larger child against a pass over a histogram that has gone cold.
func (f *newtonFinder) subtractionPays(node *newtonNode) bool {
	return node.Size()*f.bins.RowCells > f.bins.Cells
}
