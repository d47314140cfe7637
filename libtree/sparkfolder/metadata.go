package sparkfolder

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
)

const maxMetadataSize = 1 << 26

// metadata is the line of JSON that says what a folder holds.
type metadata struct {
	path, class string
	line        []byte
}

func readMetadata(folder string) (*metadata, error) {
	paths, err := parts(filepath.Join(folder, metadataFolder))
	if err != nil {
		return nil, err
	}
	meta := &metadata{}
	for _, meta.path = range paths {
		if meta.line, err = readStart(meta.path, maxMetadataSize); err != nil {
			return nil, err
		}
		if len(meta.line) > 0 {
			break
		}
	}
	var common struct {
		Class string `json:"class"`
	}
	if err := meta.decode(&common); err != nil {
		return nil, err
	}
	meta.class = common.Class
	return meta, nil
}

func readStart(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, limit))
}

func (m *metadata) decode(dst any) error {
	if err := json.Unmarshal(m.line, dst); err != nil {
		return damaged(m.path, "it is not the JSON of a Spark model: %v", err)
	}
	return nil
}

func (m *metadata) foreign() error {
	if m.class == "org.apache.spark.ml.PipelineModel" {
		return damaged(m.path, "it describes a whole pipeline; load the tree model's own folder, under stages")
	}
	return damaged(m.path, "its class is %q, which is none of Spark's tree models", m.class)
}

func (f folderFiles) addMetadata(content any) error {
	line, err := json.Marshal(content)
	if err != nil {
		return fault.Invalid("Spark cannot express this model's metadata: %v", err)
	}
	f.add(metadataFolder, "", append(line, '\n'))
	return nil
}
