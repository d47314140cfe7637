package memory

import "unsafe"

// A Gap ends a struct that one worker keeps writing to, so that the next in memory shares no cache line with it.
type Gap [128]byte

// Apart allocates a small array that one worker keeps writing to, with a Gap on each side.
func Apart[T any](n int) []T {
	gap := len(Gap{})/int(unsafe.Sizeof(*new(T))) + 1
	return make([]T, n+2*gap)[gap : gap+n : gap+n]
}
