package kernel

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestRankComparesAsFloat64(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value := rapid.Float32().Draw(t, "value")
		exact := float64(value)
		thresholds := append(rapid.SliceOfN(rapid.Float64(), 0, 252).Draw(t, "thresholds"),
			exact, math.Nextafter(exact, math.Inf(1)), math.Nextafter(exact, math.Inf(-1)))
		slices.Sort(thresholds)
		var ladder Ladder[float32]
		ladder.Set(thresholds, 7)

		ranks := make([]uint8, 2)
		Rank(ranks, &ladder, []float32{value, float32(math.NaN())}, 0, 1)
		below, _ := slices.BinarySearch(thresholds, exact)
		require.Equal(t, []uint8{uint8(below), 7}, ranks)
	})
}

func TestBestCutTakesTheFirstOfEquals(t *testing.T) {
	cells := make([]Pair, 20)
	cells[0], cells[9], cells[19] = Pair{-2, 1}, Pair{-1, 1}, Pair{0, 1}
	// The node also has a last cell of {3, 1}.
	cut := BestCut(cells, Pair{}, &Scoring{Total: 4})
	assert.Equal(t, 19, cut.Position())
	assert.Equal(t, 3.0, cut.Score())
	assert.Equal(t, 9, BestCut(cells[:19], Pair{}, &Scoring{Total: 4}).Position())
}

func TestBinSet(t *testing.T) {
	set := NewBinSet(1000)
	set.AddThrough(64)
	set.Add(999)
	assert.True(t, set.Has(64))
	assert.False(t, set.Has(65))
	bins := set.Drain(nil)
	assert.Len(t, bins, 66)
	assert.Equal(t, []uint16{63, 64, 999}, bins[63:])
	assert.Empty(t, set.Drain(nil))
}
