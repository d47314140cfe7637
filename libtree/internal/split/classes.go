package split

import (
	"cmp"
	"math"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/bin"
	"github.com/libtree-ml/libtree/libtree/internal/hist"
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
)

// maxOrderings bounds the search for a categorical split. Sorting the categories by the share of one class finds the best
// split of two classes. For more there is no such shortcut, so each of the heaviest classes gets its turn.
const maxOrderings = 8

// Classes searches histograms of class weights for the split that most lowers an impurity. Each worker needs its own.
type Classes struct {
	orderer
	column *hist.Column
	// unit is what the criterion takes a fixed-point weight of 1 to be. The built-in ones work in fixed point.
	unit float64

	totals, masses []int64   // of each class: in the node, and left of a cut
	left, right    []float64 // the weights on the two sides of a cut
	parent         float64   // the node's impurity times its weight
	heaviest       []int     // the classes by weight, once a categorical feature has asked

	// Gini impurity has a kernel.
	isGini  bool
	gini    kernel.GiniScoring
	weights []float64 // of the node's classes, padded
}

// Begin starts on a node, given the mass of each of its classes.
func (c *Classes) Begin(rules *Rules, totals []int64) {
	c.Rules, c.totals, c.totalMass, c.unit = rules, totals, 0, 1
	if !IsBuiltIn(c.Criterion) {
		c.unit = 1 / c.Weight
	}
	c.masses, c.left, c.right, c.heaviest = c.masses[:0], c.left[:0], c.right[:0], c.heaviest[:0]
	for _, mass := range totals {
		c.totalMass += mass
		c.masses, c.left, c.right = append(c.masses, 0), append(c.left, c.weight(mass)), append(c.right, 0)
	}
	c.parent = c.Criterion.Cost(c.left, c.weight(c.totalMass))

	if _, c.isGini = c.Criterion.(Gini); c.isGini {
		c.weights = append(c.weights[:0], c.left...)
		for len(c.weights)%kernel.ClassLanes != 0 {
			c.weights, c.masses = append(c.weights, 0), append(c.masses, 0)
		}
		c.gini = kernel.GiniScoring{Mass: c.totalMass, Purity: c.weight(c.totalMass) - c.parent, CountBits: c.CountBits, Floor: c.floor()}
	}
}

func (c *Classes) weight(mass int64) float64 { return float64(float64(c.FixedWeight(mass)) * c.unit) }

// Gain turns a score into the caller's unit of weight.
func (c *Classes) Gain(score float64) float64 { return score / (c.Weight * c.unit) }

// ImproveColumn replaces best if the feature in column has a better split.
func (c *Classes) ImproveColumn(best *Candidate, index int, feature *bin.Feature, column *hist.Column) {
	c.column = column
	c.improve(best, c, index, feature, column.Occupied)
}

func (c *Classes) bestCut(order []uint16) (best kernel.Cut, found bool) {
	if c.isGini && c.direction == 0 {
		best = kernel.BestGiniCut(c.column.Masses, order[:len(order)-1], c.weights, c.masses, &c.gini)
		return best, best != 0
	}
	totals, floor := c.totals, c.floor()
	masses, left, right := c.masses[:len(totals)], c.left[:len(totals)], c.right[:len(totals)]
	clear(masses)
	var leftMass int64
	for position, b := range order[:len(order)-1] {
		for class, mass := range c.column.ClassMasses(b)[:len(masses)] {
			leftMass += mass
			masses[class] += mass
			left[class], right[class] = c.weight(masses[class]), c.weight(totals[class]-masses[class])
		}
		rightMass := c.totalMass - leftMass
		leftWeight, rightWeight := c.weight(leftMass), c.weight(rightMass)
		if !floor.Admits(leftMass) || !floor.Admits(rightMass) || c.direction != 0 && isAgainst(c.direction, left[1]/leftWeight, right[1]/rightWeight) {
			continue
		}
		if score := max(0, c.parent-c.Criterion.Cost(left, leftWeight)-c.Criterion.Cost(right, rightWeight)); score <= math.MaxFloat64 {
			best, found = max(best, kernel.NewCut(score, position)), true
		}
	}
	return best, found
}

func (c *Classes) sum(bins []uint16) kernel.Pair {
	var sum kernel.Pair
	for _, b := range bins {
		for _, mass := range c.column.ClassMasses(b) {
			sum.Mass += mass
		}
	}
	return sum
}

func (c *Classes) orderings() int {
	if len(c.heaviest) == 0 {
		for class := range c.totals {
			c.heaviest = append(c.heaviest, class)
		}
		slices.SortStableFunc(c.heaviest, func(a, b int) int {
			return cmp.Compare(c.FixedWeight(c.totals[b]), c.FixedWeight(c.totals[a]))
		})
	}
	if len(c.totals) == 2 {
		return 1
	}
	return min(len(c.totals), maxOrderings)
}

func (c *Classes) sortKey(ordering int, b uint16) float64 {
	class := c.column.ClassMasses(b)[c.heaviest[ordering]]
	return float64(c.FixedWeight(class)) / float64(c.FixedWeight(c.sum([]uint16{b}).Mass))
}
