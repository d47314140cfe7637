package learn

import (
	"sync"

	"github.com/libtree-ml/libtree/libtree/internal/grow"
	"github.com/libtree-ml/libtree/libtree/internal/hist"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/portable"
	"github.com/libtree-ml/libtree/libtree/internal/split"
)

// The keys that a tree derives from its own.
const (
	rowsKey = iota
	nodesKey
)

// forest grows independent trees. A decision tree is a forest of one that draws no rows.
type forest struct {
	*fit
	target    *target
	limits    split.Limits
	criterion split.Criterion // nil in regression
	drawn     int             // features for each node
	repeats   *poisson        // nil without bootstrap

	workers []*impurityWorker
	// plots has a place to grow a tree for each worker that has needed one.
	plots []*plot
}

// A plot is the memory in which trees grow, one after another.
type plot struct {
	impurityFinder
	grower *grow.Grower[struct{}]
	rows   []uint32
}

func (f *fit) forest() error {
	const bytesPerRow = 32
	width := max(1, len(f.model.Classes))
	perWorker := int64(len(f.rows))*bytesPerRow + int64(f.bins.WidestFeature())*int64(width)*8
	if err := f.budget.Claim(int64(f.team.Size())*perWorker, "a growing tree for each thread"); err != nil {
		return err
	}

	r := f.newForest()
	trees := max(1, f.estimators)
	f.model.Baseline, f.model.Trees = make([]float64, width), make([]model.Tree, trees)
	var (
		mutex sync.Mutex
		done  int
	)
	return eachTree(f.team, trees, func(team *parallel.Team, i int) (err error) {
		if f.model.Trees[i], err = r.grow(team, portable.Key(f.seed).Child(i), width); err == nil {
			mutex.Lock()
			defer mutex.Unlock()
			done++
			f.Progress(done, trees)
		}
		return err
	})
}

func (f *fit) newForest() *forest {
	r := &forest{fit: f, target: f.newTarget(), drawn: f.maxFeatures.of(len(f.bins.Features)), plots: make([]*plot, f.team.Size())}
	r.limits = split.Limits{Units: r.target.units, MinRows: int64(f.minSamplesLeaf)}
	if f.Task == model.Classification {
		r.limits.Sum = r.limits.Weight // the sum of a class indicator is a weight
		r.criterion = map[string]split.Criterion{"gini": split.Gini{}, "entropy": split.Entropy{}}[f.settings.criterion]
	}
	if f.bootstrap {
		r.repeats = newPoisson(min(1, float64(f.maxSamples.of(len(f.rows)))/float64(len(f.rows))))
	}
	for range f.team.Size() {
		r.workers = append(r.workers, &impurityWorker{
			draw:   newFeatureDraw(len(f.bins.Features)),
			column: hist.NewColumn(f.bins.WidestFeature()),
		})
	}
	return r
}

func (r *forest) grow(team *parallel.Team, key portable.Key, width int) (model.Tree, error) {
	if r.plots[team.ID()] == nil {
		finder := impurityFinder{forest: r, bag: make([]uint8, r.bins.Rows)}
		r.plots[team.ID()] = &plot{finder, grow.New[struct{}](r.bins, r.team.Size(), &r.budget), make([]uint32, len(r.rows))}
	}
	p := r.plots[team.ID()]
	root := &impurityNode{Rows: p.drawRows(key.Child(rowsKey)), Key: key.Child(nodesKey)}
	if err := p.grower.Grow(team, root, p, r.Limits); err != nil {
		return model.Tree{}, err
	}
	s := &r.workers[team.ID()].sample
	return p.grower.Export(root, width, func(leaf *impurityNode, values []float64) float64 {
		s.load(r.target, leaf.Rows, p.bag)
		s.leafValues(r.target, values)
		return r.limits.RealWeight(s.Total.Mass)
	})
}

// drawRows fills the bag and returns the rows that are in it. A draw that comes up empty is repeated.
func (p *plot) drawRows(key portable.Key) []uint32 {
	for attempt := 0; ; attempt++ {
		draw, size := key.Child(attempt), 0
		for _, row := range p.fit.rows {
			times := uint8(1)
			if p.repeats != nil {
				times = p.repeats.draw(draw.Child(int(row)))
			}
			p.bag[row], p.rows[size] = times, row
			size += int(min(times, 1))
		}
		if size > 0 {
			return p.rows[:size]
		}
	}
}
