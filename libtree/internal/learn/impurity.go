package learn

import (
	"github.com/libtree-ml/libtree/libtree/internal/bin"
	"github.com/libtree-ml/libtree/libtree/internal/grow"
	"github.com/libtree-ml/libtree/libtree/internal/hist"
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/memory"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/split"
)

// sharedCells is the least work, in rows times features, for which a team shares the search of one node.
const sharedCells = 1 << 14

type impurityNode = grow.Node[struct{}]

// impurityFinder finds the splits of a decision tree, alone or in a forest. It builds the histograms of a few drawn features
// at a time, and keeps none: a child draws other features than its parent.
type impurityFinder struct {
	*forest
	bag     []uint8 // how often each row was drawn for the tree
	minGain float64
}

// impurityWorker is one worker's memory, for whichever tree it works on.
type impurityWorker struct {
	sample     sample
	draw       featureDraw
	candidates []split.Candidate

	columns *hist.Columns
	pairs   split.Pairs
	classes split.Classes
	byClass bool // which of the two searchers has begun
	_       memory.Gap
}

// ExamineRoot implements grow.Finder.
func (f *impurityFinder) ExamineRoot(team *parallel.Team, root *impurityNode) error {
	if f.minImpurityDecrease > 0 {
		s := &f.workers[team.ID()].sample
		s.load(f.target, root.Rows, f.bag)
		f.minGain = f.minImpurityDecrease * f.rules.RealWeight(s.Total.Mass)
	}
	return f.examine(team, root)
}

// ExamineChildren implements grow.Finder.
func (f *impurityFinder) ExamineChildren(team *parallel.Team, parent *impurityNode) error {
	// The smaller child is split next, so it goes last, and its rows stay cached.
	smaller, larger := parent.BySize()
	if err := f.examine(team, larger); err != nil {
		return err
	}
	return f.examine(team, smaller)
}

func (f *impurityFinder) examine(team *parallel.Team, node *impurityNode) error {
	if node.Final || node.Size()/2 < f.minSamplesLeaf {
		return nil
	}
	w := f.workers[team.ID()]
	s := &w.sample
	if s.load(f.target, node.Rows, f.bag); s.isPure(f.target) {
		return nil
	}
	indicator := len(s.present) == 2 && f.rules.Criterion == split.Gini{}
	byClass := len(s.present) > 0 && !indicator
	if indicator {
		s.asIndicator(&f.rules.Units)
	} else if byClass {
		s.numberClasses()
	}
	if s.ByTile = f.bins.FavoursTiles(min(f.drawn, kernel.GroupWidth), node.Size()); f.bins.HasSparse {
		s.Locate(f.bins.Rows)
	}
	w.begin(f.forest, s, byClass)

	// Like scikit-learn, go on past max_features while none of those drawn can split the node.
	var best split.Candidate
	drawn := f.drawn
	if node.Size() == 2 { // there is only one way to part two rows, so the first feature that does is as good as any
		drawn = 1
	}
	w.draw.restart(node.Key)
	for features := w.draw.next(drawn); len(features) > 0 && !best.Found; features = w.draw.next(1) {
		if err := f.search(team, &best, features); err != nil {
			return err
		}
	}

	switch {
	case byClass:
		best.Gain = w.classes.Gain(best.Score)
	case indicator:
		best.Gain = 2 * w.pairs.Gain(best.Score)
	default:
		best.Gain = w.pairs.Gain(best.Score)
	}
	if best.Gain >= f.minGain {
		node.Split = best.Split
	}
	return nil
}

// search tries features on the sample that the team's first worker has begun. The first among equals wins.
func (f *impurityFinder) search(team *parallel.Team, best *split.Candidate, features []int) error {
	w := f.workers[team.ID()]
	s, byClass := &w.sample, w.byClass
	if team.Size() == 1 || len(features)*len(s.Rows) < sharedCells {
		return w.improve(team, best, f.bins, features, s)
	}

	size := min(kernel.GroupWidth, parallel.BlockCount(len(features), team.Size()))
	w.candidates = append(w.candidates[:0], make([]split.Candidate, parallel.BlockCount(len(features), size))...)
	err := team.Blocks(len(features), size, func(worker *parallel.Team, first, last int) error {
		helper := f.workers[worker.ID()]
		helper.begin(f.forest, s, byClass)
		return helper.improve(worker, &w.candidates[first/size], f.bins, features[first:last], s)
	})
	for i := range w.candidates {
		if w.candidates[i].Beats(best) {
			*best = w.candidates[i]
		}
	}
	return err
}

func (w *impurityWorker) begin(f *forest, s *sample, byClass bool) {
	if w.byClass = byClass; byClass {
		w.classes.Begin(&f.rules, s.masses)
	} else {
		w.pairs.Begin(&f.rules, s.Total, split.Unbounded)
	}
}

func (w *impurityWorker) improve(worker *parallel.Team, best *split.Candidate, bins *bin.Matrix, features []int, s *sample) error {
	for len(features) > 0 {
		if len(s.Rows) >= sharedCells && worker.Err() != nil {
			return worker.Err()
		}
		columns := w.columns.Build(features, &s.Sample)
		for i := range columns {
			if index := features[i]; w.byClass {
				w.classes.ImproveColumn(best, index, &bins.Features[index], &columns[i])
			} else {
				w.pairs.ImproveColumn(best, index, &bins.Features[index], &columns[i])
			}
		}
		features = features[len(columns):]
	}
	return nil
}
