// Package sparkfolder reads and writes the folders in which Apache Spark saves its tree models, with no JVM.
//
// It knows all nine kinds: mllib's tree, forest and boosted trees, and the classifier and the regressor of each in ml, as
// Spark 2.4 to 4.3 write them. It is a package of its own because it links a Parquet library.
package sparkfolder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/libtree-ml/libtree/libtree"
	"github.com/libtree-ml/libtree/libtree/internal/atomicfile"
	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/modelfile"
)

// The folders within a model's folder.
const (
	metadataFolder = "metadata"
	nodesFolder    = "data"
	treesFolder    = "treesMetadata"
)

// Load reads a model that Spark or [Save] wrote. It predicts and prints as it does in Spark. A folder that is damaged or holds
// something else is refused with an error that names the file and matches [libtree.ErrDamaged].
//
// An mllib folder does not record how many features there are, so its model accepts any row that is wide enough.
func Load(folder string) (loaded *libtree.Model, err error) {
	defer fault.Recover(&err)
	if _, err := os.Stat(folder); err != nil {
		return nil, err
	}
	spec, err := readSpec(folder)
	if err != nil {
		return nil, err
	}
	m, err := model.FromSpark(spec)
	if err != nil {
		return nil, damaged(folder, "%s and %s do not make a model: %v", metadataFolder, nodesFolder, err)
	}
	data, err := modelfile.Marshal(m)
	if err != nil {
		return nil, err
	}
	return libtree.Unmarshal(data)
}

func readSpec(folder string) (model.SparkSpec, error) {
	meta, err := readMetadata(folder)
	if err != nil {
		return model.SparkSpec{}, err
	}
	if strings.HasPrefix(meta.class, mllibPackage) {
		return readMLlib(folder, meta)
	}
	return readML(folder, meta)
}

// Save writes a folder that Spark 3.0 or later loads and scores as libtree does: an mllib model as mllib's, and any other as
// ml's. A native model that Spark cannot express is refused with the reason, in an error that matches [libtree.ErrInvalid].
//
// The folder appears whole or not at all. Unless overwrite is set, an existing path is refused with an error that matches
// [fs.ErrExist]. So is, in any case, a folder that holds something other than a Spark model.
func Save(saved *libtree.Model, folder string, overwrite bool) (err error) {
	defer fault.Recover(&err)
	if saved == nil {
		return fault.Invalid("there is no model to save")
	}
	data, err := saved.MarshalBinary()
	if err != nil {
		return err
	}
	m, err := modelfile.Unmarshal(data)
	if err != nil {
		return err
	}
	if m.Rules == model.Native {
		if m, err = translate(m); err != nil {
			return fault.Invalid("Spark cannot express this model: %v", err)
		}
	}

	write := writeML
	if m.Rules == model.SparkMLlib {
		write = writeMLlib
	}
	files := folderFiles{}
	if err := write(files, m); err != nil {
		return err
	}
	if overwrite && holdsOtherThings(folder) {
		return fmt.Errorf("%s holds something other than a Spark model, and is not replaced: %w", folder, fs.ErrExist)
	}
	return atomicfile.WriteFolder(folder, files, overwrite)
}

// holdsOtherThings keeps a mistyped path from costing the user a whole folder.
func holdsOtherThings(folder string) bool {
	entries, err := os.ReadDir(folder)
	if err != nil || len(entries) == 0 {
		return false
	}
	_, err = os.Stat(filepath.Join(folder, metadataFolder))
	return errors.Is(err, fs.ErrNotExist)
}

// folderFiles holds the content of each file to be written, by its path.
type folderFiles map[string][]byte

// add lays out one part as Hadoop does.
func (f folderFiles) add(folder, suffix string, content []byte) {
	f[folder+"/part-00000"+suffix] = content
	f[folder+"/_SUCCESS"] = nil
}

// parts lists the part files of a folder, and passes over Hadoop's markers and checksums.
func parts(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	if errors.Is(err, fs.ErrPermission) {
		return nil, err
	}
	var paths []string
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), "part-") || strings.HasSuffix(entry.Name(), ".crc") {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			return nil, damaged(path, "it is not a file that can be read")
		}
		paths = append(paths, path)
	}
	if len(paths) == 0 {
		return nil, damaged(folder, "a Spark model has a folder of part files here, but there is none")
	}
	return paths, nil
}

func damaged(path, format string, args ...any) error {
	return fault.Damaged("%s: %s", path, fmt.Sprintf(format, args...))
}
