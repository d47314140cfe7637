//go:build !linux

package memory

// Large allocates an array that will be read in scattered order.
func Large[T any](n int) []T { return make([]T, n) }

// available only rules out the absurd: these systems page to disk where Linux would end the process.
func available() int64 { return 1 << 40 }
