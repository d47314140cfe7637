package learn

import (
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/bin"
	"github.com/libtree-ml/libtree/libtree/internal/loss"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// Among many categories of few rows each, some set always fits the training labels, by chance. Such a feature is instead
// trained on as a number: the mean label of the row's category, among the rows before it in a random order, so that no row
// sees its own label (ordered target statistics; Prokhorenkova and others, 2018). A threshold on that number is then a set of
// categories, so the model needs nothing new.

// A statistic has the smoothed mean label of each category of one feature, over all training rows, and last that of the
// missing values.
type statistic []float64

// encodeFeature returns a categorical feature's statistic, and the number that stands in for each row. It returns nil if
// the categories' means are so reliable that sets are safe.
func (f *fit) encodeFeature(index int) (statistic, []float64) {
	feature := &f.model.Features[index]
	missing := len(feature.Categories)
	var categories []int
	for _, t := range f.tables {
		for _, value := range table.ReadColumn(t, index) {
			category := feature.Category(value)
			if category < 0 {
				category = missing
			}
			categories = append(categories, category)
		}
	}

	mean := loss.Mean(f.problem)
	const reliableNoise, leastPriorRows, mostPriorRows = 0.02, 1, 50
	rows, noise := float64(len(f.rows)), f.noiseRatio(categories, missing+1, mean)
	if noise < reliableNoise*rows/float64(missing) {
		return nil, nil
	}
	prior := float64(max(leastPriorRows, min(mostPriorRows, noise)) * f.totalWeight / rows)
	sums, weights := make([]float64, missing+1), make([]float64, missing+1)
	numbers := make([]float64, len(categories))
	for _, row := range f.shuffled() {
		category := categories[row]
		numbers[row] = sums[category] / (weights[category] + prior)
		sums[category] += float64(f.weight(row) * (f.labels[row] - mean))
		weights[category] += f.weight(row)
	}
	for category := range sums {
		sums[category] /= weights[category] + prior
	}
	for _, row := range f.validationRows {
		numbers[row] = sums[categories[row]]
	}
	return sums, numbers
}

// noiseRatio is the variance within categories over that between them. It is the number of rows at which a category's own mean
// is as good a guess as the overall one.
func (f *fit) noiseRatio(categories []int, count int, mean float64) float64 {
	sums, weights := make([]float64, count), make([]float64, count)
	var squares float64
	for _, row := range f.rows {
		deviation := f.labels[row] - mean
		sums[categories[row]] += float64(f.weight(row) * deviation)
		weights[categories[row]] += f.weight(row)
		squares += float64(f.weight(row) * deviation * deviation)
	}
	var explained float64
	for category, sum := range sums {
		if weights[category] > 0 {
			explained += float64(sum * (sum / weights[category]))
		}
	}
	// A one-way analysis of variance.
	rows := float64(len(f.rows))
	within := (squares - explained) / max(1, rows-float64(count))
	between := (explained - float64(float64(count-1)*within)) / rows
	if between <= 0 || rows < 1.25*float64(count) { // too few categories have two rows to tell
		return math.Inf(1)
	}
	return within / between
}

// binsFor picks the bins of the numbers that stand in for a feature.
func (f *fit) binsFor(numbers []float64) bin.Feature {
	return bin.Numeric(new(bin.Counter).Distinct(table.Pick(numbers, f.rows), nil), min(f.maxBins, 255))
}

// restoreCategories turns a tree's thresholds on statistics into sets of categories.
func (f *fit) restoreCategories(tree *model.Tree) error {
	if len(f.statistics) == 0 {
		return nil
	}
	before := len(tree.Sets)
	for i := range tree.Splits {
		s := &tree.Splits[i]
		means, ok := f.statistics[int(s.Feature)]
		if !ok {
			continue
		}
		start, missing := len(tree.Sets), len(means)-1
		tree.Sets = append(tree.Sets, make([]uint64, model.SetWords(missing))...)
		for category, mean := range means[:missing] {
			if mean <= s.Threshold {
				tree.Sets[start+category/64] |= 1 << (category % 64)
			}
		}
		if s.Route = model.SetRoute(start); means[missing] <= s.Threshold {
			s.Route |= model.MissingLeft
		}
		s.Threshold = 0
	}
	return f.budget.Claim(8*int64(len(tree.Sets)-before), "the trees' sets of categories")
}
