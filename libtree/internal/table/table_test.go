package table

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
)

func TestDenseMustLieWithinItsValues(t *testing.T) {
	values := make([]float32, 6)
	for _, s := range [][4]int{{2, 4, 4, 1}, {2, 3, 4, 1}, {2, 3, -4, 1}, {-1, 3, 3, 1}, {3, 2, math.MaxInt, 1}, {3, 2, math.MinInt, 1}} {
		_, err := NewDense(values, s[0], s[1], s[2], s[3])
		require.ErrorIs(t, err, fault.ErrInvalid, "%v", s)
	}
}

func TestSparseMustBeWellFormed(t *testing.T) {
	for message, s := range map[string]struct {
		indices []int32
		starts  []int64
	}{
		"begin with 0":      {[]int32{0, 1}, []int64{1, 2}},
		"1 column indices":  {[]int32{0}, []int64{0, 2}},
		"from entry 0 to 3": {[]int32{0, 1}, []int64{0, 3}},
		"from entry 2 to 1": {[]int32{0, 1}, []int64{0, 2, 1}},
		"column index 1":    {[]int32{1, 1}, []int64{0, 2}},
		"column index 5":    {[]int32{1, 5}, []int64{0, 2}},
	} {
		_, err := NewSparse([]float64{1, 2}, s.indices, s.starts, 5)
		assert.ErrorContains(t, err, message)
	}
}

func TestFindNonFinite(t *testing.T) {
	values := []float32{math.MaxFloat32, math.MaxFloat32, 0, 1, float32(math.Inf(-1)), 2}
	for _, strides := range [][2]int{{2, 1}, {1, 3}} {
		dense, err := NewDense(values, 3, 2, strides[0], strides[1])
		require.NoError(t, err)
		_, _, _, found := FindNonFinite(dense, 0, 1)
		assert.False(t, found)
		row, column, value, found := FindNonFinite(dense, 0, 3)
		assert.True(t, found)
		assert.Equal(t, 4, dense.Index(row, column))
		assert.Equal(t, math.Inf(-1), value)
	}
}
