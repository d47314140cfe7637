package random

const (
	wellWords = 624
	wellBlock = 1024 // doubles made at a time, from two steps each
	wellSteps = 2 * wellBlock
)

// well is WELL19937c (Panneton, L'Ecuyer and Matsumoto, 2006), seeded as in Commons Math 3.6.1.
//
// The paper keeps a ring of words. Each step reads the newest and five at fixed lags, so here the words lie in the order
// they were made, and a block of steps runs with no index arithmetic.
type well struct {
	newest  uint32
	history [wellWords + wellSteps]uint32 // at the start of a block, the word of lag n is at wellWords-n
	words   [wellSteps]uint32             // the block's output, before tempering
	doubles [wellBlock]float64
}

func newWell(seed int64) *well {
	ring := [wellWords]uint32{uint32(seed >> 32), uint32(seed)}
	for i := 2; i < wellWords; i++ {
		word := int32(ring[i-2])
		ring[i] = 1812433253*uint32(word^word>>30) + uint32(i)
	}
	g := &well{newest: ring[0]}
	for lag := 1; lag < wellWords; lag++ {
		g.history[wellWords-lag] = ring[lag]
	}
	return g
}

// nextDoubles draws a block from [0, 1). The next call overwrites it.
func (g *well) nextDoubles() []float64 {
	const topBit = 1 << 31
	newest := g.newest
	for step := range g.words {
		now := wellWords + step
		b, c, d := g.history[now-70], g.history[now-179], g.history[now-449]
		z0 := g.history[now-623]&topBit | g.history[now-622]&^topBit
		z1 := (b ^ b>>27) ^ (newest ^ newest<<25)
		z2 := c>>9 ^ d ^ d>>1
		z3 := z1 ^ z2
		g.history[now] = z3
		// The paper's sum also has z1, z2 and z3 unshifted, which cancel.
		newest = (z0 ^ z2<<21 ^ z1<<9) ^ z3>>21
		g.words[step] = newest
	}
	g.newest = newest
	copy(g.history[:], g.history[wellSteps:])

	for i := range g.doubles {
		g.doubles[i] = toDouble(uint64(g.words[2*i]) | uint64(g.words[2*i+1])<<32)
	}
	return g.doubles[:]
}

// toDouble tempers two words at once, the earlier in the low half, and joins their top 26 bits. The masks clear whatever a
// shift carries from one half into the other.
func toDouble(words uint64) float64 {
	words ^= words << 7 & 0xe46e1700_e46e1700
	words ^= words << 15 & 0x9b868000_9b868000
	return float64(int64(uint64(uint32(words)>>6)<<26|words>>38)) * 0x1p-52
}
