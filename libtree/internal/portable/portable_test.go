package portable

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestExpIsAccurate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(-ExpLimit, ExpLimit).Draw(t, "x")
		require.InEpsilon(t, math.Exp(x), Exp(x), 0x1p-50)
	})
}

func TestExpAtTheEdges(t *testing.T) {
	assert.Equal(t, math.Float64bits(1), math.Float64bits(Exp(0)))
	assert.InEpsilon(t, math.Exp(ExpLimit), Exp(math.Inf(1)), 1e-15)
	assert.InEpsilon(t, math.Exp(-ExpLimit), Exp(math.Inf(-1)), 1e-15)
	assert.True(t, math.IsNaN(Exp(math.NaN())))
}

func TestLogIsAccurate(t *testing.T) {
	assert.Zero(t, Log(1))
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(1e-300, 1e300).Draw(t, "x")
		require.InDelta(t, math.Log(x), Log(x), 0x1p-50*math.Abs(math.Log(x)))
	})
}

func TestKeysSpreadEvenly(t *testing.T) {
	const draws, cells = 100_000, 10
	var counts [cells]int
	var sum float64
	for i := range draws {
		key := Key(0).Child(i % 100).Child(i / 100)
		counts[key.Below(cells)]++
		sum += key.Fraction()
	}
	for _, count := range counts {
		assert.InEpsilon(t, draws/cells, count, 0.04)
	}
	assert.InDelta(t, 0.5, sum/draws, 0.005)
}
