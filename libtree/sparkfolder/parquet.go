package sparkfolder

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
)

// addedInSpark3 is the one column that a table may lack.
const addedInSpark3 = "rawCount"

// readTable hands visit each row of a folder of Parquet files, and the path of its file. An error from visit is put down to
// that file.
func readTable[Row any](folder string, visit func(path string, row *Row) error) error {
	paths, err := parts(folder)
	if err != nil {
		return err
	}
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if err := readRows(content, func(row *Row) error { return visit(path, row) }); err != nil {
			return damaged(path, "%v", err)
		}
	}
	return nil
}

func readRows[Row any](content []byte, visit func(row *Row) error) (err error) {
	// The library panics on some malformed files. That is the file's fault, and no bug here.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("it is not well-formed Parquet: %v", cause)
		}
	}()
	file, err := parquet.OpenFile(bytes.NewReader(content), int64(len(content)), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return err
	}
	if err := cmp.Or(checkColumns(file.Schema(), parquet.SchemaOf(new(Row))), checkSizes(file, content)); err != nil {
		return err
	}
	reader := parquet.NewGenericReader[Row](file)
	defer reader.Close()
	for {
		rows := make([]Row, 256) // never reused, since visit may keep their slices
		count, readErr := reader.Read(rows)
		for i := range count {
			if err := visit(&rows[i]); err != nil {
				return err
			}
		}
		switch {
		case errors.Is(readErr, io.EOF):
			return nil
		case readErr != nil:
			return readErr
		case count == 0:
			return io.ErrNoProgress
		}
	}
}

// checkColumns is needed because the library would read a missing column as zeros.
func checkColumns(found, wanted *parquet.Schema) error {
	for _, path := range wanted.Columns() {
		want, _ := wanted.Lookup(path...)
		column, exists := found.Lookup(path...)
		if !exists && path[len(path)-1] == addedInSpark3 {
			continue
		}
		if kind := want.Node.Type().Kind(); !exists || column.Node.Type().Kind() != kind {
			return fmt.Errorf("it has no column %s of type %v", strings.Join(path, "."), kind)
		}
	}
	return nil
}

// addTable writes only the encodings that every Spark reads.
func addTable[Row any](files folderFiles, folder string, rows []Row) error {
	var content bytes.Buffer
	err := parquet.Write(&content, rows,
		parquet.Compression(&parquet.Snappy), parquet.DataPageVersion(1), parquet.DefaultEncoding(&parquet.Plain))
	if err != nil {
		return fault.New(fault.ErrInternal, "a bug in libtree: writing %s: %v", folder, err)
	}
	files.add(folder, ".snappy.parquet", content.Bytes())
	return nil
}
