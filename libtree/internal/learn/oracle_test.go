package learn_test

import (
	"math"
	"slices"
)

// The oracle is a learner with no bins, histograms or fixed point: it tries every split of every leaf on the rows themselves.
type oracle struct {
	x           [][]float64
	categorical int // a column, or -1
	// cost is what a leaf of these rows adds to the quantity that splits lower.
	cost                         func(rows []int) float64
	maxDepth, maxLeaves, minRows int
}

type oracleLeaf struct {
	rows        []int
	depth       int
	gain        float64
	left, right []int
}

// leaves grows a tree, best split first, and returns the rows of each leaf.
func (o *oracle) leaves(rows []int) [][]int {
	leaves := []oracleLeaf{o.leaf(rows, 0)}
	for len(leaves) < o.maxLeaves {
		best := 0
		for i, leaf := range leaves {
			if leaf.gain > leaves[best].gain {
				best = i
			}
		}
		parent := leaves[best]
		if parent.left == nil {
			break
		}
		leaves[best] = o.leaf(parent.left, parent.depth+1)
		leaves = append(leaves, o.leaf(parent.right, parent.depth+1))
	}
	var groups [][]int
	for _, leaf := range leaves {
		groups = append(groups, leaf.rows)
	}
	return groups
}

func (o *oracle) leaf(rows []int, depth int) oracleLeaf {
	best := oracleLeaf{rows: rows, depth: depth, gain: 1e-11 * math.Abs(o.cost(rows))}
	if depth == o.maxDepth {
		return oracleLeaf{rows: rows}
	}
	for column := range o.x[0] {
		for _, goesLeft := range o.tests(rows, column) {
			var left, right []int
			for _, row := range rows {
				if goesLeft(o.x[row][column]) {
					left = append(left, row)
				} else {
					right = append(right, row)
				}
			}
			if len(left) < o.minRows || len(right) < o.minRows {
				continue
			}
			if gain := o.cost(rows) - o.cost(left) - o.cost(right); gain > best.gain {
				best.gain, best.left, best.right = gain, left, right
			}
		}
	}
	if best.left == nil {
		return oracleLeaf{rows: rows}
	}
	return best
}

// tests lists every threshold, or every set of categories, with the missing values on either side.
func (o *oracle) tests(rows []int, column int) (tests []func(float64) bool) {
	var values []float64
	for _, row := range rows {
		if value := o.x[row][column]; !math.IsNaN(value) && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	for _, missingLeft := range []bool{false, true} {
		if column == o.categorical {
			for set := range 1 << len(values) {
				tests = append(tests, func(x float64) bool {
					return math.IsNaN(x) && missingLeft || !math.IsNaN(x) && set>>slices.Index(values, x)&1 == 1
				})
			}
			continue
		}
		for _, threshold := range values {
			tests = append(tests, func(x float64) bool { return x <= threshold || math.IsNaN(x) && missingLeft })
		}
	}
	return tests
}

func sumOver(rows []int, term func(row int) float64) (sum float64) {
	for _, row := range rows {
		sum += term(row)
	}
	return sum
}

// oracleLeafValues returns the mean label, or the shares of the classes.
func (p *problem) oracleLeafValues(rows []int) []float64 {
	weight := sumOver(rows, p.weight)
	if p.classes == 0 {
		first := p.labels[rows[0]]
		return []float64{first + sumOver(rows, func(row int) float64 { return p.weight(row) * (p.labels[row] - first) })/weight}
	}
	shares := make([]float64, p.classes)
	for _, row := range rows {
		shares[int(p.labels[row])] += p.weight(row)
	}
	for class := range shares {
		shares[class] /= weight
	}
	return shares
}

// oracleTree returns the raw scores of a decision tree on its training rows.
func (p *problem) oracleTree(o oracle, criterion string) [][]float64 {
	o.cost = func(rows []int) float64 {
		values := p.oracleLeafValues(rows)
		return sumOver(rows, func(row int) float64 {
			switch label := p.labels[row]; criterion {
			case "gini":
				return p.weight(row) * (1 - values[int(label)])
			case "entropy":
				return p.weight(row) * -math.Log2(values[int(label)])
			default:
				return p.weight(row) * (label - values[0]) * (label - values[0])
			}
		})
	}
	scores := make([][]float64, len(p.x))
	for _, rows := range o.leaves(p.allRows()) {
		for _, row := range rows {
			scores[row] = p.oracleLeafValues(rows)
		}
	}
	return scores
}

// oracleBoost returns the raw scores of Newton boosting on its training rows.
func (p *problem) oracleBoost(o oracle, rounds int, rate, ridge float64) [][]float64 {
	baseline := p.oracleLeafValues(p.allRows())
	for class := range p.classes {
		baseline[class] = math.Log(baseline[class])
	}
	if p.classes == 2 {
		baseline = []float64{baseline[1] - baseline[0]}
	}
	scores := make([][]float64, len(p.x))
	for row := range scores {
		scores[row] = slices.Clone(baseline)
	}
	for range rounds {
		before := make([][]float64, len(scores))
		for row := range scores {
			before[row] = slices.Clone(scores[row])
		}
		for output := range baseline {
			gradients, hessians := make([]float64, len(p.x)), make([]float64, len(p.x))
			for row := range p.x {
				gradient, hessian := p.derivatives(before[row], p.labels[row], output)
				gradients[row], hessians[row] = gradient*p.weight(row), hessian*p.weight(row)
			}
			step := func(rows []int) (value, gradient float64) {
				gradient = sumOver(rows, func(row int) float64 { return gradients[row] })
				return -gradient / (ridge + sumOver(rows, func(row int) float64 { return hessians[row] })), gradient
			}
			o.cost = func(rows []int) float64 {
				value, gradient := step(rows)
				return value * gradient
			}
			for _, rows := range o.leaves(p.allRows()) {
				value, _ := step(rows)
				for _, row := range rows {
					scores[row][output] += rate * value
				}
			}
		}
	}
	return scores
}

func (p *problem) derivatives(scores []float64, label float64, output int) (gradient, hessian float64) {
	if p.classes == 0 {
		return scores[0] - label, 1
	}
	if p.classes == 2 {
		scores, output = []float64{0, scores[0]}, 1
	}
	var total float64
	for _, score := range scores {
		total += math.Exp(score)
	}
	probability := math.Exp(scores[output]) / total
	if int(label) == output {
		return probability - 1, probability * (1 - probability)
	}
	return probability, probability * (1 - probability)
}
