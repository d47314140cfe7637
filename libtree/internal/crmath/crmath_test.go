package crmath

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree/internal/crmath/precise"
)

const oraclePrecision = 400

func wide(x float64) *big.Float { return new(big.Float).SetPrec(oraclePrecision).SetFloat64(x) }

// oracleExp sums Taylor's series as it stands, and shares nothing with the code under test.
func oracleExp(x *big.Float) *big.Float {
	if x.Sign() < 0 {
		return wide(0).Quo(wide(1), oracleExp(wide(0).Neg(x)))
	}
	sum, term := wide(1), wide(1)
	for n := 1.0; term.Sign() != 0 && term.MantExp(nil) > sum.MantExp(nil)-oraclePrecision; n++ {
		sum.Add(sum, term.Quo(term.Mul(term, x), big.NewFloat(n)))
	}
	return sum
}

// isNearestLog reports whether log(x) lies between the midpoints on either side of y.
func isNearestLog(x *big.Float, y float64) bool {
	compareAtMidpoint := func(towards float64) int {
		sum := wide(0).Add(wide(y), wide(math.Nextafter(y, towards)))
		return oracleExp(sum.SetMantExp(sum, -1)).Cmp(x)
	}
	return compareAtMidpoint(math.Inf(-1)) <= 0 && compareAtMidpoint(math.Inf(1)) >= 0
}

// source draws arguments from one region of a function's domain.
type source func(*rand.Rand) float64

func between(low, high float64) source {
	return func(r *rand.Rand) float64 { return low + (high-low)*r.Float64() }
}

// around draws distances from the centre whose exponents are spread evenly.
func around(centre float64, minExponent, maxExponent int) source {
	return func(r *rand.Rand) float64 {
		distance := math.Ldexp(1+r.Float64(), minExponent+r.IntN(maxExponent-minExponent))
		return centre + math.Copysign(distance, r.Float64()-0.5)
	}
}

func anyPositive(r *rand.Rand) float64 {
	return math.Float64frombits(1 + r.Uint64N(math.Float64bits(math.MaxFloat64)))
}

type function struct {
	name      string
	rounded   func(float64) float64
	standard  func(float64) float64
	estimate  func(float64) (pair, int)
	precise   func(*big.Float) *big.Float
	isNearest func(x, y float64) bool
	sources   []source // the first is the everyday range
	edges     []float64
}

var functions = []function{
	{
		name: "Exp", rounded: Exp, standard: math.Exp, estimate: expEstimate, precise: precise.Exp,
		isNearest: func(x, y float64) bool { return y == precise.Nearest(oracleExp(wide(x))) },
		sources:   []source{between(-20, 20), around(0, -60, 0), between(-746, 710), between(-746, -707)},
		edges: []float64{
			1, 0x1p-53, -0x1p-54, 0x1.fffffffffffffp-54, 0x1p-26, 5e-324, 708, -708, 710, -746,
			709.782712893384, 709.7827128933841, -708.3964185322641, -708.3964185322642, -745.1332191019411, -745.1332191019412,
		},
	},
	{
		name: "Log", rounded: Log, standard: math.Log, precise: precise.Log,
		estimate:  func(x float64) (pair, int) { return logEstimate(x), 0 },
		isNearest: func(x, y float64) bool { return isNearestLog(wide(x), y) },
		sources:   []source{between(0, 2), between(0.99, 1.01), around(1, -52, -2), anyPositive, between(0, 0x1p-1022)},
		edges:     []float64{2, 0.5, math.E, 1 + 0x1p-52, 1 - 0x1p-53, 1 - 0x1p-52, 5e-324, 0x1p-1022, math.MaxFloat64},
	},
	{
		name: "Log1p", rounded: Log1p, standard: math.Log1p, precise: precise.Log1p,
		estimate:  func(x float64) (pair, int) { return log1pEstimate(x), 0 },
		isNearest: func(x, y float64) bool { return isNearestLog(wide(0).Add(wide(1), wide(x)), y) },
		sources: []source{
			between(-1, 3), between(-0.01, 0.01), around(0, -54, -2), between(0, 0x1p54), between(0, math.MaxFloat64),
		},
		edges: []float64{1, -0.5, -1 + 0x1p-53, 0x1p-53, 0x1p-54, -0x1p-54, 0x1p-55, 0x1p-9, -0x1p-9, 0x1p53, math.MaxFloat64},
	},
}

func (f *function) draw(perSource int) []float64 {
	r := rand.New(rand.NewPCG(1, 2))
	var arguments []float64
	for _, source := range f.sources {
		for range perSource {
			arguments = append(arguments, source(r))
		}
	}
	return arguments
}

func TestResultsAreCorrectlyRounded(t *testing.T) {
	for _, f := range functions {
		for _, x := range append(f.draw(30), f.edges...) {
			require.True(t, f.isNearest(x, f.rounded(x)), "%s(%x) = %x", f.name, x, f.rounded(x))
		}
	}
}

func TestHardCasesAreRareAndCorrectlyRounded(t *testing.T) {
	for _, f := range functions {
		r, hard := rand.New(rand.NewPCG(3, 4)), 0
		for range 1_000_000 {
			x := f.sources[0](r)
			estimate, _ := f.estimate(x)
			if _, certain := estimate.round(); !certain {
				hard++
				require.True(t, f.isNearest(x, f.rounded(x)), "%s(%x) = %x", f.name, x, f.rounded(x))
			}
		}
		assert.InDelta(t, 22, hard, 15, f.name)
	}
}

func TestEstimatesKeepWithinTheirBound(t *testing.T) {
	for _, f := range functions {
		var worst float64
		for _, x := range f.draw(2000) {
			estimate, exponent := f.estimate(x)
			exact := f.precise(precise.From(x))
			require.Equal(t, precise.Nearest(exact), f.rounded(x), "%s(%x)", f.name, x)

			miss := wide(0).SetMantExp(exact, -exponent)
			miss.Sub(miss.Sub(miss, wide(estimate.hi)), wide(estimate.lo))
			worst = max(worst, math.Abs(precise.Nearest(miss)/estimate.hi))
		}
		t.Logf("%s: the worst error is 2**%.1f", f.name, math.Log2(worst))
		assert.Less(t, worst, maxError/2, f.name)
	}
}

func TestSpecialValues(t *testing.T) {
	infinity, nan, minusZero := math.Inf(1), math.NaN(), math.Copysign(0, -1)
	for name, cases := range map[string]struct {
		function func(float64) float64
		pairs    [][2]float64
	}{
		"Exp":   {Exp, [][2]float64{{0, 1}, {minusZero, 1}, {infinity, infinity}, {-infinity, 0}, {1e9, infinity}, {-1e9, 0}, {nan, nan}}},
		"Log":   {Log, [][2]float64{{1, 0}, {0, -infinity}, {minusZero, -infinity}, {infinity, infinity}, {-1, nan}, {nan, nan}}},
		"Log1p": {Log1p, [][2]float64{{0, 0}, {minusZero, minusZero}, {-1, -infinity}, {infinity, infinity}, {-2, nan}, {nan, nan}}},
	} {
		for _, c := range cases.pairs {
			got, want := cases.function(c[0]), c[1]
			same := math.Float64bits(got) == math.Float64bits(want) || math.IsNaN(got) && math.IsNaN(want)
			assert.True(t, same, "%s(%v) = %v, not %v", name, c[0], got, want)
		}
	}
}

func BenchmarkFunctions(b *testing.B) {
	for _, f := range functions {
		arguments := f.draw(1 << 18)[:1<<18]
		for name, function := range map[string]func(float64) float64{"crmath": f.rounded, "math": f.standard} {
			b.Run(name+"."+f.name, func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					function(arguments[i%(1<<18)])
				}
			})
		}
	}
}
