// Package memory keeps training within what the machine has, since Go cannot recover from running out.
package memory

import (
	"sync/atomic"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
)

// unchecked is how much a job may claim before the system is asked. Asking takes longer than a very small fit.
const unchecked = 64 << 20

// A Budget counts the large allocations of one job. It is safe for concurrent use, and its zero value is ready.
type Budget struct {
	claimed, limit atomic.Int64
}

// Claim adds bytes to the job's total before they are allocated, and fails if that is more than was available.
func (b *Budget) Claim(bytes int64, purpose string) error {
	total := b.claimed.Add(bytes)
	if total <= unchecked {
		return nil
	}
	if b.limit.Load() == 0 {
		b.limit.Store(max(unchecked, available()))
	}
	if limit := b.limit.Load(); total > limit {
		return fault.New(fault.ErrMemory, "with %s, training needs at least %d MB of memory, but %d MB are available",
			purpose, total>>20, limit>>20)
	}
	return nil
}
