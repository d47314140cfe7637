package split

import (
	"github.com/libtree-ml/libtree/libtree/internal/bin"
	"github.com/libtree-ml/libtree/libtree/internal/hist"
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
)

// Penalties hold back splits that rest on little weight. They are in the caller's unit of weight.
type Penalties struct {
	// Ridge is added to the weight of each side: the L2 penalty on leaf values.
	Ridge float64
	// CategoryPrior is added to the weight of a category before it is sorted, which draws a rare one to the node's mean.
	CategoryPrior float64
}

// Pairs searches histograms of sums and weights for the split that most lowers their squared error. With gradients and
// hessians, that is the split of Newton boosting. Each worker needs its own.
type Pairs struct {
	orderer
	total         kernel.Pair
	scoring       kernel.Scoring
	categoryPrior float64

	cells    []kernel.Pair // of the feature being searched, by bin
	ordered  []kernel.Pair
	occupied []uint16
}

// Begin starts on a node.
func (p *Pairs) Begin(limits *Limits, penalties Penalties, total kernel.Pair) {
	const largest = 1e100 // dwarfs any weight, and still has a finite square
	p.Limits, p.total, p.totalMass = *limits, total, total.Mass
	ridge := min(penalties.Ridge*p.Weight, largest)
	weight := float64(p.FixedWeight(total.Mass)) + float64(2*ridge)
	p.scoring = kernel.Scoring{Ridge: ridge, Total: weight, Mean: float64(total.Sum) / weight, CountBits: p.CountBits}
	p.categoryPrior = min(penalties.CategoryPrior*p.Weight, largest)
}

// Gain turns the score of one of the node's splits into GL²/(HL+λ) + GR²/(HR+λ) - G²/(H+λ), in the caller's units.
func (p *Pairs) Gain(score float64) float64 {
	s := &p.scoring
	gain := float64(score*s.Total) - s.Ridge*s.Mean*float64(p.total.Sum)/(s.Total-s.Ridge)
	return gain / p.Sum * (p.Weight / p.Sum)
}

// ImproveColumn replaces best if the feature in column has a better split.
func (p *Pairs) ImproveColumn(best *Candidate, index int, feature *bin.Feature, column *hist.Column) {
	p.cells = column.Pairs
	p.improve(best, p, index, feature, column.Occupied)
}

// Improve replaces best if a feature, which has the given cell for each of its bins, has a better split.
func (p *Pairs) Improve(best *Candidate, index int, feature *bin.Feature, cells []kernel.Pair) {
	if feature.IsCategorical() {
		p.cells, p.occupied = cells, p.occupied[:0]
		for b, cell := range cells {
			if cell.Mass != 0 {
				p.occupied = append(p.occupied, uint16(b))
			}
		}
		p.improve(best, p, index, feature, p.occupied)
		return
	}
	// Numeric cells are in order already, and the kernel passes over empty ones faster than they can be sifted out.
	p.improveInPlace(best, index, feature, cells, kernel.Pair{})
	if missing := cells[feature.NaNBin]; missing.Mass != 0 {
		p.improveInPlace(best, index, feature, cells[:feature.NaNBin], missing)
	}
}

// improveInPlace tries the cuts through a numeric feature's cells, with the given missing values on the left.
func (p *Pairs) improveInPlace(best *Candidate, index int, feature *bin.Feature, cells []kernel.Pair, missing kernel.Pair) {
	cut, ok := p.cutCells(cells, missing)
	if !ok || !best.losesTo(cut.Score()) {
		return
	}
	low, left := cut.Position(), missing
	for _, cell := range cells[:low+1] {
		left = left.Plus(cell)
	}
	high := low + 1
	for cells[high].Mass == 0 {
		high++
	}
	missingLeft := missing.Mass != 0 || cells[feature.NaNBin].Mass == 0 && p.leftIsHeavier(left.Mass, p.total.Mass)
	*best = Candidate{
		Split: Split{Feature: int32(index), Bin: thresholdBetween(feature, low, high), MissingLeft: missingLeft, Found: true},
		Score: cut.Score(),
		Left:  left,
	}
}

// cutCells finds the best cut after one of cells, which together with left make up the node.
func (p *Pairs) cutCells(cells []kernel.Pair, left kernel.Pair) (kernel.Cut, bool) {
	// The valid cuts form one run, so the kernel need not test each.
	first := 0
	for ; first < len(cells) && !p.enough(left.Mass+cells[first].Mass); first++ {
		left = left.Plus(cells[first])
	}
	end := len(cells) - 1
	for right := cells[end].Mass; end > first && !p.enough(right); right += cells[end].Mass {
		end--
	}
	if end <= first {
		return 0, false
	}
	return kernel.BestCut(cells[first:end], left, &p.scoring) - kernel.Cut(first), true
}

func (p *Pairs) bestCut(order []uint16) (kernel.Cut, bool) {
	if cap(p.ordered) < len(order) {
		p.ordered = make([]kernel.Pair, len(p.cells))
	}
	ordered := p.ordered[:len(order)]
	for i, b := range order {
		ordered[i] = p.cells[b]
	}
	return p.cutCells(ordered, kernel.Pair{})
}

func (p *Pairs) sum(bins []uint16) kernel.Pair {
	var sum kernel.Pair
	for _, b := range bins {
		sum = sum.Plus(p.cells[b])
	}
	return sum
}

func (p *Pairs) orderings() int { return 1 }

func (p *Pairs) sortKey(_ int, b uint16) float64 {
	weight := float64(p.FixedWeight(p.cells[b].Mass))
	return (float64(p.cells[b].Sum) - float64(p.scoring.Mean*weight)) / (weight + p.categoryPrior)
}
