package random

const twisterWords = 624

// twister is Python's random.Random: MT19937 (Matsumoto and Nishimura, 1998), with its seeding of 2002 from an array.
type twister struct {
	words [twisterWords]uint32
	used  int
}

// newTwister returns random.Random(seed), which takes the seed's magnitude in as few 32-bit words as hold it.
func newTwister(seed int64) *twister {
	magnitude := uint64(seed)
	if seed < 0 {
		magnitude = -magnitude
	}
	key := []uint32{uint32(magnitude), uint32(magnitude >> 32)}
	if key[1] == 0 {
		key = key[:1]
	}

	g := &twister{used: twisterWords}
	words := &g.words
	previous := func(i int) uint32 { return words[i-1] ^ words[i-1]>>30 }
	words[0] = 19650218
	for i := 1; i < twisterWords; i++ {
		words[i] = 1812433253*previous(i) + uint32(i)
	}
	// Two passes stir in the key. They circle over all words but the first, which mirrors the last.
	for step := range 2*twisterWords - 1 {
		i := 1 + step%(twisterWords-1)
		if step < twisterWords {
			j := step % len(key)
			words[i] = (words[i] ^ previous(i)*1664525) + key[j] + uint32(j)
		} else {
			words[i] = (words[i] ^ previous(i)*1566083941) - uint32(i)
		}
		if i == twisterWords-1 {
			words[0] = words[i]
		}
	}
	words[0] = 1 << 31
	return g
}

// nextDouble is random().
func (g *twister) nextDouble() float64 {
	high := int64(g.nextWord() >> 5)
	return float64(high<<26|int64(g.nextWord()>>6)) * 0x1p-53
}

// skipCoin uses up the words of one randint(0, 1), which draws two bits until they are below 2.
func (g *twister) skipCoin() {
	for {
		if g.nextWord()>>30 < 2 {
			return
		}
	}
}

func (g *twister) nextWord() uint32 {
	if g.used == twisterWords {
		g.twist()
	}
	word := g.words[g.used]
	g.used++
	word ^= word >> 11
	word ^= word << 7 & 0x9d2c5680
	word ^= word << 15 & 0xefc60000
	return word ^ word>>18
}

func (g *twister) twist() {
	const topBit, middle = 1 << 31, 397
	for i := range g.words {
		joined := g.words[i]&topBit | g.words[(i+1)%twisterWords]&^topBit
		g.words[i] = g.words[(i+middle)%twisterWords] ^ joined>>1 ^ (joined&1)*0x9908b0df
	}
	g.used = 0
}
