package libsvm

import (
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/model/modeltest"
)

func TestWriteMakesSparksFolder(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "rows")
	require.NoError(t, Write(t.Context(), folder, sample, []int{2, 0, 1}))
	require.ErrorIs(t, Write(t.Context(), folder, sample, nil), fs.ErrExist)

	for name, want := range map[string]string{
		"part-00000": "1.0 1:0.5 3:-2.0\n0.0\n", "part-00001": "", "part-00002": "-1.5 2:1000.0 4:0.0\n", "_SUCCESS": "",
	} {
		text, err := os.ReadFile(filepath.Join(folder, name))
		require.NoError(t, err)
		assert.Equal(t, want, string(text), name)
	}
}

func TestFloatsAreWrittenAsPythonDoes(t *testing.T) {
	for want, x := range map[string]float64{
		"1e+16": 1e16, "9007199254740994.0": 1<<53 + 2, "0.0001": 1e-4, "9.9e-05": 9.9e-5, "5e-324": 5e-324, "0.1": 0.1,
		"-0.0": math.Copysign(0, -1), "nan": math.NaN(), "inf": math.Inf(1), "-inf": math.Inf(-1),
	} {
		assert.Equal(t, want, string(appendPythonFloat(nil, x)))
	}
}

func TestWriteRefusesBadInput(t *testing.T) {
	unlabelled, narrow := *sample, *sample
	unlabelled.Labels, narrow.Columns = nil, 3
	for message, c := range map[string]struct {
		set        *Set
		partitions []int
	}{
		"0 labels for 3 rows":      {&unlabelled, nil},
		"has the column index 3":   {&narrow, nil},
		"partitions[1] is -1":      {sample, []int{2, -1}},
		"partitions[1] is 2":       {sample, []int{2, 2}},
		"partitions hold 2 rows, ": {sample, []int{1, 1}},
	} {
		folder := filepath.Join(t.TempDir(), "rows")
		err := Write(t.Context(), folder, c.set, c.partitions)
		require.ErrorIs(t, err, fault.ErrInvalid)
		require.ErrorContains(t, err, message)
		assert.NoDirExists(t, folder)
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.Map(rapid.Int32(), func(n int32) float64 { return float64(n) / 1000 }))
	row := rapid.SliceOfDistinct(rapid.Int32Range(0, 49), rapid.ID)
	modeltest.Check(t, func(rt *rapid.T) {
		want := &Set{Values: []float64{}, Indices: []int32{}, Starts: []int64{0}, Columns: 50}
		for _, indices := range rapid.SliceOfN(row, 1, 20).Draw(rt, "rows") {
			slices.Sort(indices)
			want.Labels = append(want.Labels, number.Draw(rt, "label"))
			want.Values = append(want.Values, rapid.SliceOfN(number, len(indices), len(indices)).Draw(rt, "values")...)
			want.Indices = append(want.Indices, indices...)
			want.Starts = append(want.Starts, int64(len(want.Values)))
		}
		cut := rapid.IntRange(0, len(want.Labels)).Draw(rt, "cut")
		folder := filepath.Join(t.TempDir(), "rows")
		require.NoError(rt, Write(t.Context(), folder, want, []int{cut, len(want.Labels) - cut}))

		got, err := Read(t.Context(), folder, want.Columns)
		require.NoError(rt, err)
		require.EqualExportedValues(rt, want, got)
	})
}
