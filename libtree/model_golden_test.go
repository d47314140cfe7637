package libtree

import (
	"encoding/binary"
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/model/modeltest"
)

var addGolden = flag.String("add-golden", "", "add golden model files under testdata/models, with this prefix")

// A goldenRecord lies beside a golden model file, and holds what the model gave when the file was written.
type goldenRecord struct {
	Header  string
	Rows    []byte // little-endian float64, since JSON has no NaN
	Outputs [Leaves + 1][]float64
}

func recordOf(t *testing.T, m *Model, rows []byte) goldenRecord {
	values := make([]float64, len(rows)/8)
	_, err := binary.Decode(rows, binary.LittleEndian, values)
	require.NoError(t, err)
	features, err := Dense(values, len(values)/m.NumFeatures(), m.NumFeatures())
	require.NoError(t, err)

	record := goldenRecord{Header: m.String(), Rows: rows}
	for output := range Leaves + 1 {
		if m.Width(output) > 0 {
			record.Outputs[output] = make([]float64, features.Rows()*m.Width(output))
			require.NoError(t, m.Predict(t.Context(), features, output, record.Outputs[output], 0))
		}
	}
	return record
}

// Golden files stand for those that users have saved, so none is ever rewritten. A new format adds its own.
func TestGoldenModelsStillOpen(t *testing.T) {
	if *addGolden != "" {
		writeGolden(t, filepath.Join("testdata", "models", *addGolden))
	}
	paths, err := filepath.Glob("testdata/models/*.ltree")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		content, err := os.ReadFile(strings.TrimSuffix(path, ".ltree") + ".json")
		require.NoError(t, err)
		var want goldenRecord
		require.NoError(t, json.Unmarshal(content, &want))
		m, err := Load(path)
		require.NoError(t, err)
		assert.Equal(t, want, recordOf(t, m, want.Rows), path)
	}
}

func writeGolden(t *testing.T, prefix string) {
	rows, err := binary.Append(nil, binary.LittleEndian, modeltest.Rows(12, 1))
	require.NoError(t, err)
	for _, kind := range []modeltest.Kind{
		{Rules: model.Native, Learner: model.RandomForest, Classes: 2},
		{Rules: model.Native, Learner: model.GradientBoosting, Classes: 3},
		{Rules: model.SparkML, Learner: model.GradientBoosting, Classes: 2},
		{Rules: model.SparkMLlib, Learner: model.RandomForest, Classes: 3},
	} {
		m, path := publicModel(t, modeltest.New(kind, 2)), prefix+"-"+kind.String()
		require.NoError(t, m.Save(path+".ltree", false))
		content, err := json.Marshal(recordOf(t, m, rows))
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(path+".json", append(content, '\n'), 0o666))
	}
}
