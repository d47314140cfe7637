package memory

import (
	"math"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
)

func TestAvailableIsTheTightestLimit(t *testing.T) {
	root := fstest.MapFS{}
	step := func(name, text string, want int64) {
		root[name] = &fstest.MapFile{Data: []byte(text)}
		assert.Equal(t, want, availableIn(root), name)
	}
	step("proc/self/cgroup", "4:memory:/old\n3:cpu:/other\n0::/outer/inner\n", math.MaxInt64)
	step("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:    8000 kB\n", 8000<<10)
	step("sys/fs/cgroup/outer/inner/memory.max", "max\n", 8000<<10)
	step("sys/fs/cgroup/outer/memory.max", "5000\n", 5000)
	step("sys/fs/cgroup/outer/memory.stat", "anon_thp 7\nanon 1000\nfile 3000\n", 4000)
	step("sys/fs/cgroup/memory/old/memory.limit_in_bytes", "300\n", 300)
}

func TestABudgetRefusesWhatCannotFit(t *testing.T) {
	var budget Budget
	require.NoError(t, budget.Claim(unchecked, "a little"))
	err := budget.Claim(1<<55, "the table")
	require.ErrorIs(t, err, fault.ErrMemory)
	assert.ErrorContains(t, err, "the table")
}
