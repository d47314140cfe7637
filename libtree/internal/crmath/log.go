package crmath

import (
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/crmath/precise"
)

// The floats from about sqrt(1/2) to sqrt(2) are cut into cells of equally many, with 1 at the centre of its cell.
const (
	logTableBits = 8
	logCells     = 1 << logTableBits
	logCellBits  = fractionBits - logTableBits
	logFirstCell = logFirstCentre - 1<<(logCellBits-1)

	// logSeriesReach is the largest |z| that logSeries takes.
	logSeriesReach = 0x1p-9
)

// logCell serves the floats near one centre.
type logCell struct {
	inverse float64 // the float nearest to 1/centre
	log     pair    // -log(inverse); hi is a multiple of 2**-42, as ln2Hi is, so sums of the two are exact
}

// Log returns the natural logarithm of x, correctly rounded. Its special cases are those of [math.Log].
func Log(x float64) float64 {
	if !(x > 0 && x <= math.MaxFloat64) {
		return math.Log(x)
	}
	if nearest, certain := logEstimate(x).round(); certain {
		return nearest
	}
	return precise.Nearest(precise.Log(precise.From(x)))
}

// Log1p returns the natural logarithm of 1 + x, correctly rounded. Its special cases are those of [math.Log1p].
func Log1p(x float64) float64 {
	if !(x > -1 && x <= math.MaxFloat64) {
		return math.Log1p(x)
	}
	if math.Abs(x) < 0x1p-54 {
		return x
	}
	if nearest, certain := log1pEstimate(x).round(); certain {
		return nearest
	}
	return precise.Nearest(precise.Log1p(precise.From(x)))
}

// logEstimate writes x as 2**e * m, and m * inverse as 1 + z. Then log(x) = e*ln(2) - log(inverse) + log(1 + z).
func logEstimate(x float64) pair {
	var e int64
	if x < 0x1p-1022 {
		x, e = x*0x1p52, -52
	}
	position := int64(math.Float64bits(x)) - logFirstCell
	doublings := position >> fractionBits
	m := math.Float64frombits(math.Float64bits(x) - uint64(doublings<<fractionBits))
	cell := &logTable[position>>logCellBits&(logCells-1)]

	scale := float64(e + doublings)
	product := exactProduct(m, cell.inverse)
	base := pair{
		hi: float64(scale*ln2Hi) + cell.log.hi,
		lo: float64(scale*ln2Lo) + cell.log.lo + product.lo/product.hi,
	}
	return logSeries(base, product.hi-1)
}

func log1pEstimate(x float64) pair {
	if math.Abs(x) <= logSeriesReach {
		return logSeries(pair{}, x)
	}
	sum := exactSum(max(1, x), min(1, x))
	log := logEstimate(sum.hi)
	return pair{log.hi, log.lo + sum.lo/sum.hi}
}

// logSeries returns base + log(1 + z), for a base that is zero or at least twice as far from it as z.
//
// The terms z - z*z/2 are carried exactly. The rest is below 2**-19.5 of the result and meets eight roundings of 2**-53 each,
// which makes 2**-69.5; the series is cut off at 2**-75.
func logSeries(base pair, z float64) pair {
	square := exactProduct(z, z)
	high := (float64(z*(-1.0/6)) + 1.0/5) + float64(square.hi*(float64(z*(-1.0/8))+1.0/7))
	series := (float64(z*(-1.0/4)) + float64(square.hi*high)) + 1.0/3
	rest := float64(float64(square.hi*z) * series)

	linear := exactSum(base.hi, z)
	sum := exactSum(linear.hi, float64(square.hi*-0.5))
	crumbs := (base.lo + float64(square.lo*-0.5)) + (linear.lo + sum.lo)
	return pair{sum.hi, rest + crumbs}
}
