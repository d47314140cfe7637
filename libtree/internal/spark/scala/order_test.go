package scala

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

// The orders were recorded from Scala 2.13.18.
func TestOrders(t *testing.T) {
	for name, c := range map[string]struct {
		sort   func([]int)
		orders [][]int
	}{
		"table": {TableOrder, [][]int{
			{},
			{2, 3, 19, 35, 4},
			{0, 16, 32, 5, 7, 23, 40, 9, 11, 27, 43},
			{0, 32, 5, 7, 40, 9, 11, 43, 16, 48, 23, 27}, // the twelfth key doubles the table
			{512, 1024, 2048, 1, 65536, -3, 99, 5, 1000, 77, 123456789, 70000, 31},
		}},
		"trie": {TrieOrder, [][]int{
			{},
			{1, 33, 17, 16},
			{0, 5, 1, 6, 9, 2, 7, 3, 8, 4},
			{1024, 5, 1, 512, 77, 70000, 2048, 1000, 31, 99, 65536, -3, 123456789},
			{
				0, 5, 10, 14, 1, 6, 9, 13, 2, 12, 18, 11, 8, 4, 15, 24, 37, 25, 20, 29,
				21, 33, 28, 38, 17, 32, 34, 22, 27, 7, 39, 3, 35, 16, 31, 26, 23, 36, 30, 19,
			},
		}},
		"map": {MapOrder, [][]int{{16, 1, 17, 33}, {2, 19, 4, 3, 35}}},
	} {
		for _, want := range c.orders {
			keys := slices.Clone(want)
			slices.Sort(keys)
			c.sort(keys)
			assert.Equal(t, want, keys, "%s, from ascending keys", name)

			slices.Reverse(keys)
			c.sort(keys)
			assert.Equal(t, want, keys, "%s, from the reverse order", name)
		}
	}
}
