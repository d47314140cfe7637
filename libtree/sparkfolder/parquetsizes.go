package sparkfolder

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// maxExpansion bounds the rows, values and unpacked bytes that a file may claim, for each byte that it has.
const maxExpansion = 1 << 10

var errImplausible = errors.New("it claims more data than the file can hold")

// checkSizes goes through every size that a file states. The library allocates what they say before it reads, so one altered
// byte could otherwise cost gigabytes.
func checkSizes(file *parquet.File, content []byte) error {
	limit := maxExpansion * int64(len(content))
	rows := int64(0)
	for _, group := range file.Metadata().RowGroups {
		if rows += group.NumRows; group.NumRows < 0 || group.NumRows > limit || rows > limit {
			return errImplausible
		}
		for i, path := range file.Schema().Columns() {
			column, _ := file.Schema().Lookup(path...)
			chunk := chunkChecker{column, &group.Columns[i].MetaData, limit}
			if err := chunk.check(content); err != nil {
				return fmt.Errorf("column %s: %w", strings.Join(path, "."), err)
			}
		}
	}
	return nil
}

// A chunkChecker checks the pages of one column in one group of rows.
type chunkChecker struct {
	column parquet.LeafColumn
	meta   *format.ColumnMetaData
	limit  int64
}

func (c chunkChecker) check(content []byte) error {
	start := c.meta.DataPageOffset
	if c.meta.DictionaryPageOffset != 0 {
		start = c.meta.DictionaryPageOffset
	}
	if !within(start, int64(len(content))) || !within(c.meta.TotalCompressedSize, int64(len(content))-start) ||
		!within(c.meta.NumValues, c.limit) {
		return errImplausible
	}
	for pages := content[start:][:c.meta.TotalCompressedSize]; len(pages) > 0; {
		var header format.PageHeader
		reader := new(thrift.CompactProtocol).NewReaderFromBytes(pages)
		if err := thrift.NewDecoder(reader).Decode(&header); err != nil {
			return err
		}
		if pages = pages[reader.BytesRead():]; !within(header.CompressedPageSize, int64(len(pages))) {
			return errImplausible
		}
		if err := c.checkPage(&header, pages[:header.CompressedPageSize]); err != nil {
			return err
		}
		pages = pages[header.CompressedPageSize:]
	}
	return nil
}

func (c chunkChecker) checkPage(header *format.PageHeader, page []byte) error {
	values := max(header.DictionaryPageHeader.V.NumValues, header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues)
	if !within(header.UncompressedPageSize, c.limit) || !within(values, c.meta.NumValues) {
		return errImplausible
	}
	if header.Type == format.DataPageV2 {
		return nil // Spark writes these only on request, and then with checksums
	}
	if size, _ := binary.Uvarint(page); c.meta.Codec == format.Snappy && size != uint64(header.UncompressedPageSize) {
		return errImplausible
	}
	if header.Type != format.DataPage {
		return nil
	}
	page, err := parquet.LookupCompressionCodec(c.meta.Codec).Decode(nil, page)
	if err != nil {
		return err
	}
	return c.checkRunLengths(&header.DataPageHeader.V, page)
}

// checkRunLengths covers the parts of a page that are run-length encoded: two kinds of level, and dictionary indices.
func (c chunkChecker) checkRunLengths(header *format.DataPageHeader, page []byte) error {
	for _, levels := range []struct {
		highest  int
		encoding format.Encoding
	}{
		{c.column.MaxRepetitionLevel, header.RepetitionLevelEncoding},
		{c.column.MaxDefinitionLevel, header.DefinitionLevelEncoding},
	} {
		if levels.highest == 0 {
			continue
		}
		if levels.encoding != format.RLE || len(page) < 4 || !within(int64(binary.LittleEndian.Uint32(page)), int64(len(page)-4)) {
			return errors.New("its levels are malformed")
		}
		end := 4 + int(binary.LittleEndian.Uint32(page))
		if !runsFit(page[4:end], bits.Len(uint(levels.highest)), header.NumValues) {
			return errImplausible
		}
		page = page[end:]
	}
	switch header.Encoding {
	case format.Plain:
		return nil
	case format.PlainDictionary, format.RLEDictionary: //nolint:staticcheck // Spark writes the deprecated one
		if len(page) > 0 && !runsFit(page[1:], int(page[0]), header.NumValues) {
			return errImplausible
		}
		return nil
	}
	return fmt.Errorf("its encoding is %v, which Spark does not use", header.Encoding)
}

// runsFit reports whether runs of numbers of the given width in bits hold no more than count, but for padding.
func runsFit(runs []byte, width int, count int32) bool {
	const padding = 512 // writers round a packed run up, by at most its longest length
	room := uint64(count) + padding
	for len(runs) > 0 {
		head, headSize := binary.Uvarint(runs)
		if headSize <= 0 || head>>1 > room {
			return false
		}
		length, size := head>>1, uint64(width+7)/8
		if packed := head&1 != 0; packed {
			length, size = 8*length, length*uint64(width)
		}
		if length > room {
			return false
		}
		room -= length
		runs = runs[min(uint64(headSize)+size, uint64(len(runs))):]
	}
	return true
}

func within[T int32 | int64](size T, limit int64) bool { return size >= 0 && int64(size) <= limit }
