package learn

import (
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/grow"
	"github.com/libtree-ml/libtree/libtree/internal/hist"
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/loss"
	"github.com/libtree-ml/libtree/libtree/internal/memory"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/portable"
	"github.com/libtree-ml/libtree/libtree/internal/split"
)

const (
	// minHessian is the least hessian in a leaf, in units of the mean row weight. It keeps Newton steps finite.
	minHessian = 1e-3
	// categoryPrior is split.Penalties.CategoryPrior, in rows of the mean hessian.
	categoryPrior = 10
	// sideBySideCells is the size of table, in rows times features, up to which a round's trees grow one to a worker.
	sideBySideCells = 1 << 22
)

// booster grows trees on the gradients of a loss, a round at a time.
type booster struct {
	*fit
	loss   loss.Loss
	scores [][]float64  // of each output and row
	units  []hist.Units // that each output's last tree used
	weight float64      // of all rows

	strips []strip
	plots  []*newtonPlot
}

// A newtonPlot is the memory in which boosted trees grow, one after another.
type newtonPlot struct {
	*newtonFinder
	grower *grow.Grower[newtonState]
	rows   []uint32
	blocks []blockTotals
	leaves []*newtonNode
}

func (f *fit) boost() error {
	b := &booster{fit: f, weight: f.totalWeight(), strips: make([]strip, f.team.Size()), plots: make([]*newtonPlot, f.team.Size())}
	if err := b.start(); err != nil {
		return err
	}
	outputs := len(b.scores)
	for round := range f.estimators {
		f.model.Trees = append(f.model.Trees, make([]model.Tree, outputs)...)
		if err := b.round(f.model.Trees[round*outputs:], portable.Key(f.seed).Child(round)); err != nil {
			return err
		}
		f.Progress(round+1, f.estimators)
	}
	return nil
}

// start picks the loss and sets every score to its baseline.
func (b *booster) start() error {
	switch classes := len(b.model.Classes); classes {
	case 0:
		b.loss = &loss.Squared{Labels: b.Data.Labels}
	case 1:
		return fault.Invalid("the labels have only 1 class; boosting needs at least two")
	case 2:
		b.loss = &loss.Logistic{Classes: b.classes}
	default:
		b.loss = loss.NewSoftmax(b.classes, classes)
	}
	b.model.Baseline = b.loss.Baseline(b.Data.Weights)
	if err := b.budget.Claim(8*int64(len(b.model.Baseline))*int64(b.bins.Rows), "a score for each row and class"); err != nil {
		return err
	}
	b.units = make([]hist.Units, len(b.model.Baseline))
	for _, baseline := range b.model.Baseline {
		scores := memory.Large[float64](b.bins.Rows)
		for row := range scores {
			scores[row] = baseline
		}
		b.scores = append(b.scores, scores)
	}
	return nil
}

func (b *booster) round(trees []model.Tree, key portable.Key) error {
	if coupled, ok := b.loss.(loss.Coupled); ok {
		err := b.team.Blocks(b.bins.Rows, blockRows, func(_ *parallel.Team, first, last int) error {
			coupled.BeginRound(b.scores, first, last)
			return nil
		})
		if err != nil {
			return err
		}
	}
	task := func(team *parallel.Team, output int) (err error) {
		trees[output], err = b.grow(team, output, key.Child(output))
		return err
	}
	if b.bins.Rows*b.bins.RowCells <= sideBySideCells {
		return eachTree(b.team, len(trees), task)
	}
	return inTurn(b.team, 0, len(trees), task)
}

func (b *booster) grow(team *parallel.Team, output int, key portable.Key) (model.Tree, error) {
	p, err := b.plot(team.ID())
	if err != nil {
		return model.Tree{}, err
	}
	total, err := b.computeGradients(team, p, output)
	if err != nil {
		return model.Tree{}, err
	}
	units, rows := b.units[output], float64(len(b.rows))
	minWeight := min(math.Ceil(minHessian*b.weight/rows*units.Weight), 1<<60)
	p.limits = split.Limits{Units: units, MinRows: int64(b.minSamplesLeaf), MinWeight: int64(minWeight)}
	p.penalties = split.Penalties{Ridge: b.ridge, CategoryPrior: categoryPrior * units.RealWeight(total.Mass) / rows}

	copy(p.rows, b.rows)
	root := &newtonNode{Rows: p.rows, Key: key.Child(nodesKey), State: newtonState{total: total}}
	if err := p.grower.Grow(team, root, p, b.Limits); err != nil {
		return model.Tree{}, err
	}

	p.leaves = p.leaves[:0]
	tree, err := p.grower.Export(root, 1, func(leaf *newtonNode, values []float64) float64 {
		p.leaves = append(p.leaves, leaf)
		hessian := max(units.RealWeight(leaf.State.total.Mass), minHessian*b.weight/rows)
		values[0] = -b.learningRate * units.RealSum(leaf.State.total) / (hessian + b.ridge)
		return b.leafWeight(leaf)
	})
	if err != nil {
		return model.Tree{}, err
	}
	tree.Output = output
	return tree, b.addToScores(team, p, &tree)
}

func (b *booster) plot(worker int) (*newtonPlot, error) {
	if b.plots[worker] == nil {
		const bytesPerRow = 28
		rows, workers := b.bins.Rows, b.team.Size()
		if err := b.budget.Claim(int64(rows)*bytesPerRow+hist.Footprint(b.bins, workers), "gradients and histograms"); err != nil {
			return nil, err
		}
		finder := b.newNewtonFinder()
		finder.values, finder.minGain = memory.Large[kernel.Pair](rows), b.minImpurityDecrease*b.weight
		b.plots[worker] = &newtonPlot{
			newtonFinder: finder,
			grower:       grow.New[newtonState](b.bins, workers, &b.budget),
			rows:         make([]uint32, len(b.rows)),
			blocks:       make([]blockTotals, parallel.BlockCount(rows, blockRows)),
		}
	}
	return b.plots[worker], nil
}

// leafWeight adds up the weights of a leaf's rows.
func (b *booster) leafWeight(leaf *newtonNode) float64 {
	if b.Data.Weights == nil {
		return float64(leaf.Size())
	}
	// In fixed point, since the order of a leaf's rows depends on the schedule.
	scale := hist.NewUnits(0, b.weight, 0, 0).Sum
	var total int64
	for _, row := range leaf.Rows {
		total += max(1, int64(b.Data.Weights[row]*scale))
	}
	return float64(total) / scale
}

// addToScores adds each leaf's value to the scores of its rows. It goes by ranges of rows, so that the scores being changed
// are in one worker's cache.
func (b *booster) addToScores(team *parallel.Team, p *newtonPlot, tree *model.Tree) error {
	const maxRangeRows = 1 << 15
	scores := b.scores[tree.Output]
	return team.Blocks(len(scores), min(maxRangeRows, len(scores)/team.Size()+1), func(_ *parallel.Team, first, last int) error {
		for i, leaf := range p.leaves {
			value := tree.Values[i]
			for _, run := range leaf.Runs() {
				for _, row := range within(run, first, last, len(scores)) {
					scores[row] += value
				}
			}
		}
		return nil
	})
}
