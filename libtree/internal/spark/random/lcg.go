// Package random reproduces, draw for draw, the generators and samplers behind Spark's trees. Spark seeds a generator for each
// partition of the rows, so most samplers here need the partitions' sizes as well as the seed.
package random

const (
	lcgMultiplier = 0x5DEECE66D
	lcgIncrement  = 11
)

// LCG is java.util.Random, a linear congruential generator of 48 bits.
type LCG struct {
	state uint64 // the bits above the 48th never reach a draw
}

// NewLCG returns new Random(seed).
func NewLCG(seed int64) *LCG { return &LCG{uint64(seed) ^ lcgMultiplier} }

// NextLong draws 64 bits.
func (g *LCG) NextLong() int64 {
	high := g.nextInt()
	return int64(high)<<32 + int64(g.nextInt())
}

func (g *LCG) nextInt() int32 {
	g.state = g.state*lcgMultiplier + lcgIncrement
	return int32(g.state >> 16)
}
