package spark

// stats are the sums over some rows: the weight of each class, or the weighted sums of 1, y and y²; and last the number of
// rows, each counted as often as it was drawn.
type stats []float64

func (s stats) count() float64  { return s[len(s)-1] }
func (s stats) sums() []float64 { return s[:len(s)-1] }

func (s stats) add(other stats) {
	for i, value := range other[:len(s)] {
		s[i] += value
	}
}

// addCounts adds rows of weight 1, given by class.
func (s stats) addCounts(counts []int64) {
	var total int64
	for class, count := range counts {
		s[class] += float64(count)
		total += count
	}
	s[len(counts)] += float64(total)
}

func (s stats) setDifference(all, part stats) {
	all, part = all[:len(s)], part[:len(s)]
	for i := range s {
		s[i] = all[i] - part[i]
	}
}

// A metric gives meaning to stats.
type metric interface {
	// measure returns the rows' weight and impurity.
	measure(s stats) (weight, impurity float64)
	predict(s stats) float64
}

var metrics = map[string]metric{"gini": gini{}, "entropy": entropy{}, "variance": variance{}}

type variance struct{}

func (variance) measure(s stats) (weight, impurity float64) {
	if s[0] == 0 {
		return 0, 0
	}
	return s[0], (s[2] - s[1]*s[1]/s[0]) / s[0]
}

func (variance) predict(s stats) float64 {
	if s[0] == 0 {
		return 0
	}
	return s[1] / s[0]
}

// majority predicts the heaviest class, the lowest among equals.
type majority struct{}

func (majority) predict(s stats) float64 {
	var best int
	for class, weight := range s.sums() {
		if weight > s[best] {
			best = class
		}
	}
	return float64(best)
}

func classWeight(s stats) (total float64) {
	for _, weight := range s.sums() {
		total += weight
	}
	return total
}

type gini struct{ majority }

func (gini) measure(s stats) (weight, impurity float64) {
	if weight = classWeight(s); weight == 0 {
		return 0, 0
	}
	impurity = 1
	for _, ofClass := range s.sums() {
		share := ofClass / weight
		impurity -= float64(share * share)
	}
	return weight, impurity
}

type entropy struct{ majority }

func (entropy) measure(s stats) (weight, impurity float64) {
	if weight = classWeight(s); weight == 0 {
		return 0, 0
	}
	for _, ofClass := range s.sums() {
		if ofClass != 0 {
			share := ofClass / weight
			impurity -= float64(share * log2(share))
		}
	}
	return weight, impurity
}
