package portable

import "math/bits"

// A Key is a random number from which others are derived by name: a seed gives one for each tree, a tree one for each row
// and node. No stream is shared, so no draw depends on the order in which workers run.
type Key uint64

// Child derives the key numbered i. It is output i of the SplitMix64 generator (Steele, Lea and Flood, 2014) seeded with k.
func (k Key) Child(i int) Key {
	z := uint64(k) + (uint64(i)+1)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return Key(z ^ z>>31)
}

// Below maps the key to an integer in [0, n).
func (k Key) Below(n int) int {
	high, _ := bits.Mul64(uint64(k), uint64(n))
	return int(high)
}

// Fraction maps the key to a number in [0, 1).
func (k Key) Fraction() float64 { return float64(float64(k>>11) * 0x1p-53) }
