//go:build amd64 && !noasm

package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const panelColumns = 5

func randomPanel(random *rand.Rand) []uint8 {
	return fill(panelColumns*PanelRows, func() uint8 { return uint8(random.Uint32()) })
}

func randomTest(random *rand.Rand, hasSets bool) Test {
	test := Test{Column: random.IntN(panelColumns), Least: uint8(random.Uint32())}
	if hasSets && random.IntN(2) == 0 {
		test.Sides = fill(NarrowBins, func() uint8 { return uint8(random.IntN(2)) })
	}
	return test
}

func TestFindExits(t *testing.T) {
	sameBits(t, func(random *rand.Rand, size int) any {
		var crown Crown
		var grow func(first, last int)
		grow = func(first, last int) {
			if first < last {
				firstRight := first + 1 + random.IntN(last-first)
				crown.Add(randomTest(random, true), uint8(first), uint8(firstRight))
				grow(first, firstRight-1)
				grow(firstRight, last)
			}
		}
		grow(0, min(size, MaxExits-1))
		exits := fill(PanelRows+2*guard, random.Uint32)
		crown.FindExits((*[PanelRows]uint32)(inner(exits)), randomPanel(random))
		return exits
	})
}

func TestFindLeaves(t *testing.T) {
	sameBits(t, func(random *rand.Rand, size int) any {
		nodes, hasSets := size+3, random.IntN(2) == 0
		descent := NewDescent(nodes, hasSets)
		descent.Depth = 1 + random.IntN(nodes)
		for n := range nodes {
			if later := nodes - n - 2; later > 0 && random.IntN(5) > 0 {
				descent.AddSplit(randomTest(random, hasSets), n+1+random.IntN(min(later, 9)))
			} else {
				descent.AddLeaf(random.IntN(MaxNodes))
			}
		}
		at := fill(PanelRows+2*guard, func() uint32 { return random.Uint32N(uint32(nodes)) })
		descent.FindLeaves((*[PanelRows]uint32)(inner(at)), random.IntN(PanelRows+1), randomPanel(random))
		return at
	})
}

func TestAddLeafValues(t *testing.T) {
	sameBits(t, func(random *rand.Rand, size int) any {
		sums := randomFloats(random, size+2*guard, 20)
		AddLeafValues(inner(sums), randomFloats(random, 50, 20), fill(size, func() uint32 { return random.Uint32N(50) }))
		return sums
	})
}

func TestRanker(t *testing.T) {
	sameBits(t, sweepRandomValues[float32])
	sameBits(t, sweepRandomValues[float64])
}

func sweepRandomValues[T Float](random *rand.Rand, size int) any {
	thresholds := randomFloats(random, random.IntN(60), 4)
	slices.Sort(thresholds)
	special := append([]float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, 100}, thresholds...)
	values := fill(3*size+1, func() T { return T(special[random.IntN(len(special))]) })
	first, stride := 0, random.IntN(7)-3
	if stride < 0 {
		first = len(values) - 1
	}
	ranker, ranks := NewRanker[T](thresholds), make([]uint8, size+2*guard)
	ranker.Rank(inner(ranks), values, first, stride)
	return ranks
}
