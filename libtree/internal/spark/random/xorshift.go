package random

import "math/bits"

// XorShift is Spark's XORShiftRandom, as it has been seeded since Spark 3.0.
type XorShift struct{ state uint64 }

// NewXorShift returns new XORShiftRandom(seed).
func NewXorShift(seed int64) *XorShift { return &XorShift{hashSeed(seed)} }

// NextInt draws 32 bits.
func (g *XorShift) NextInt() int32 {
	g.state = xorShift(g.state)
	return int32(g.state)
}

// NextDouble draws from [0, 1).
func (g *XorShift) NextDouble() float64 {
	high := xorShift(g.state)
	g.state = xorShift(high)
	return float64(int64(high%(1<<26)<<27|g.state%(1<<27))) * 0x1p-53
}

func xorShift(s uint64) uint64 {
	s ^= s << 21
	s ^= s >> 35
	return s ^ s<<4
}

func hashSeed(seed int64) uint64 {
	const scalaArraySeed = 0x3c074a61
	low := murmur3(seed, scalaArraySeed)
	return uint64(murmur3(seed, low))<<32 | uint64(low)
}

// murmur3 is MurmurHash3_x86_32 of the eight big-endian bytes of value.
func murmur3(value int64, hash uint32) uint32 {
	for _, half := range [2]uint32{uint32(value >> 32), uint32(value)} {
		hash ^= bits.RotateLeft32(bits.ReverseBytes32(half)*0xcc9e2d51, 15) * 0x1b873593
		hash = bits.RotateLeft32(hash, 13)*5 + 0xe6546b64
	}
	hash ^= 8 // the length
	hash = (hash ^ hash>>16) * 0x85ebca6b
	hash = (hash ^ hash>>13) * 0xc2b2ae35
	return hash ^ hash>>16
}
