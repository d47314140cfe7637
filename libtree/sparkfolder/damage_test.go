package sparkfolder

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/model/modeltest"
)

const (
	metadataPart = metadataFolder + "/part-00000"
	nodesPart    = nodesFolder + "/part-00000.snappy.parquet"
	treesPart    = treesFolder + "/part-00000.snappy.parquet"
)

func requireDamaged(t *testing.T, folder, place, reason string) {
	_, err := Load(folder)
	require.ErrorIs(t, err, libtree.ErrDamaged, reason)
	require.ErrorContains(t, err, filepath.Join(folder, place))
	require.ErrorContains(t, err, reason)
}

func read(t *testing.T, path ...string) []byte {
	content, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return content
}

func writeRows[Row any](t *testing.T, path string, rows []Row) {
	files := folderFiles{}
	require.NoError(t, addTable(files, nodesFolder, rows))
	require.NoError(t, os.WriteFile(path, files[nodesPart], 0o666))
}

func TestFoldersThatHoldNoModel(t *testing.T) {
	_, err := Load(filepath.Join(t.TempDir(), "absent"))
	require.ErrorIs(t, err, fs.ErrNotExist)
	requireDamaged(t, t.TempDir(), metadataFolder, "there is none")

	folder := saved(t, modeltest.Chain(1))
	requireDamaged(t, filepath.Join(folder, metadataPart), "", "there is none")
	require.NoError(t, os.Remove(filepath.Join(folder, nodesPart)))
	requireDamaged(t, folder, nodesFolder, "there is none")
}

func TestDamagedMetadata(t *testing.T) {
	ml, mllib := modeltest.Chain(2), modeltest.New(modeltest.Kind{Rules: model.SparkMLlib}, 5)
	for _, c := range []struct {
		model                   *model.Model
		from, to, place, reason string
	}{
		{ml, "}\n", "", metadataPart, "not the JSON"},
		{ml, "DecisionTreeRegression", "LinearRegression", metadataPart, "none of Spark's tree models"},
		{ml, "regression.DecisionTreeRegressionModel", "PipelineModel", metadataPart, "under stages"},
		{ml, "variance", "poisson", metadataPart, `its impurity is "poisson"`},
		{ml, `"numFeatures":1`, `"numFeatures":2000000000`, metadataPart, "its numFeatures is 2000000000"},
		{mllib, `"numNodes":`, `"numNodes":1000`, metadataPart, "it counts 1000"},
		{mllib, "Regression", "Ranking", metadataPart, `its algo is "Ranking"`},
		{mllib, `"1.0"`, `"2.0"`, metadataPart, `its version is "2.0"`},
		{mllib, "Regression", "Classification", "", "none of the 2 classes"},
	} {
		folder := saved(t, c.model)
		line := strings.Replace(string(read(t, folder, metadataPart)), c.from, c.to, 1)
		require.NoError(t, os.WriteFile(filepath.Join(folder, metadataPart), []byte(line), 0o666))
		requireDamaged(t, folder, c.place, c.reason)
	}
}

func TestDamagedNodes(t *testing.T) {
	m, err := translate(modeltest.Chain(2))
	require.NoError(t, err)
	folder := saved(t, m)
	for _, c := range []struct {
		spoil         func(rows []mlNode)
		place, reason string
	}{
		{func(rows []mlNode) { rows[2].RightChild = 0 }, nodesPart, "node 3 or 0 is missing or has two parents"},
		{func(rows []mlNode) { rows[2].LeftChild = 1 }, nodesPart, "node 1 or 4 is missing or has two parents"},
		{func(rows []mlNode) { rows[4].ID = 3 }, nodesPart, "node 3 of tree 0 is there twice"},
		{func(rows []mlNode) { rows[0].ID = 9 }, nodesFolder, "tree 0 of 1 has no root"},
		{func(rows []mlNode) { rows[0].RightChild = 3 }, nodesFolder, "2 nodes belong to none"},
		{func(rows []mlNode) { rows[0].Split = nil }, nodesPart, "children but no split"},
		{func(rows []mlNode) { rows[1].ImpurityStats = nil }, nodesPart, "no impurityStats"},
		{func(rows []mlNode) { rows[0].Split = &mlSplit{0, []float64{-1}, 2} }, nodesPart, "category -1"},
		{func(rows []mlNode) { rows[0].Split.NumCategories = 2e9 }, "", "2000000000 categories"},
		{func(rows []mlNode) { rows[0].Split.FeatureIndex = 1 }, "", "a split is on feature 1"},
	} {
		rows := newMLNodes(m, &m.Trees[0])
		c.spoil(rows)
		writeRows(t, filepath.Join(folder, nodesPart), rows)
		requireDamaged(t, folder, c.place, c.reason)
	}
	writeRows(t, filepath.Join(folder, nodesPart), []mlTree{{}})
	requireDamaged(t, folder, nodesPart, "no column id")
}

func TestRowsComeInAnyOrderAndUnderEitherName(t *testing.T) {
	m := modeltest.New(modeltest.Kind{Rules: model.SparkML, Learner: model.GradientBoosting}, 5)
	folder := saved(t, m)
	var (
		trees []mlTreeTuple
		nodes []mlEnsembleNode
	)
	for i := range slices.Backward(m.Trees) {
		trees = append(trees, mlTreeTuple{int32(i), "{}", m.Trees[i].Weight()})
		for _, n := range slices.Backward(newMLNodes(m, &m.Trees[i])) {
			nodes = append(nodes, mlEnsembleNode{int32(i), &n})
		}
	}
	writeRows(t, filepath.Join(folder, treesPart), trees)
	writeRows(t, filepath.Join(folder, nodesPart), nodes[:5])
	writeRows(t, filepath.Join(folder, nodesFolder, "part-00001"), nodes[5:])
	back, err := Load(folder)
	require.NoError(t, err)
	assert.Equal(t, public(t, m).DebugString(), back.DebugString())

	writeRows(t, filepath.Join(folder, treesPart), trees[1:])
	requireDamaged(t, folder, treesFolder, "it has the weights of")
}

// Spark 2 wrote no checksums, so a damaged file may well load. It must not cost much memory.
func TestDamagedParquetIsCheap(t *testing.T) {
	paths, err := parts(filepath.Join(sparkModels(t), "dtc-2.4.7", nodesFolder))
	require.NoError(t, err)
	content := read(t, paths[0])
	ignore := func(*mlNode) error { return nil }
	require.NoError(t, readRows(content, ignore))

	var before, after runtime.MemStats
	for at := range len(content) - 5 {
		require.Error(t, readRows(content[:at], ignore))
		runtime.ReadMemStats(&before)
		_ = readRows(slices.Concat(content[:at], []byte("\xfe\xff\xff\xff\x07"), content[at+5:]), ignore)
		runtime.ReadMemStats(&after)
		require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(16<<20), "a huge number at byte %d", at)
	}
}
