package kernel

// ClassLanes is the multiple to which the classes of a bin are padded.
const ClassLanes = 4

// GiniScoring holds what BestGiniCut needs to know about a node.
type GiniScoring struct {
	Mass      int64   // of all its rows
	Purity    float64 // the sum of the squares of its classes' weights, over its weight
	CountBits uint64
	Floor     Floor
}

// A Floor is the least that each side of a split must hold.
type Floor struct {
	CountMask, Rows int64
	Mass            int64 // that counts no row
}

// Admits reports whether a side has enough rows and enough weight.
func (f Floor) Admits(mass int64) bool { return mass&f.CountMask >= f.Rows && mass >= f.Mass }

// BestGiniCut moves bins to the left in the given order, and returns the place to stop that most lowers Gini impurity, or zero if
// the floor admits none. The histogram has as many masses for each bin as totals has weights: a multiple of ClassLanes.
// Left is scratch of that length.
func BestGiniCut(histogram []int64, order []uint16, totals []float64, left []int64, scoring *GiniScoring) Cut {
	left = left[:len(totals)]
	clear(left)
	if useAVX2 {
		return bestGiniCutAVX2(histogram, order, totals, left, scoring)
	}
	var best Cut
	shift := scoring.CountBits & 63
	for position, bin := range order {
		var (
			leftSquares, rightSquares [ClassLanes]float64
			mass                      int64
		)
		for class, added := range histogram[int(bin)*len(left):][:len(left)] {
			left[class] += added
			mass += left[class]
			weight := float64(left[class] >> shift)
			leftSquares[class%ClassLanes] += float64(weight * weight)
			rightSquares[class%ClassLanes] += float64((totals[class] - weight) * (totals[class] - weight))
		}
		if rest := scoring.Mass - mass; scoring.Floor.Admits(mass) && scoring.Floor.Admits(rest) {
			purity := sumLanes(&leftSquares)/float64(mass>>shift) + sumLanes(&rightSquares)/float64(rest>>shift)
			best = max(best, NewCut(max(0, purity-scoring.Purity), position))
		}
	}
	return best
}

func sumLanes(lanes *[ClassLanes]float64) float64 {
	return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3])
}

// ClearBins zeroes the cells of some bins, each of which has the given number of masses: a multiple of ClassLanes.
func ClearBins(histogram []int64, classes int, bins []uint16) {
	if useAVX2 {
		clearBinsAVX2(histogram, classes, bins)
		return
	}
	for _, bin := range bins {
		clear(histogram[int(bin)*classes:][:classes])
	}
}
