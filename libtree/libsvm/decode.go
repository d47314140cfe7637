package libsvm

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// foreignFormats are known by their first bytes, so that the message can say more than "not a number".
var foreignFormats = []struct{ magic, name string }{
	{"PK\x03\x04", "a zip archive"},
	{"\xfd7zXZ", "compressed by xz"},
	{"\x28\xb5\x2f\xfd", "compressed by zstd"},
	{"PAR1", "a Parquet file"},
	{"\xff\xfe\x00\x00", "in UTF-32"},
	{"\x00\x00\xfe\xff", "in UTF-32"},
}

// decode returns a file's text as UTF-8, and whether that is the file's own bytes. The content decides, never the name.
func decode(file io.Reader) (text io.Reader, plain bool, err error) {
	stored := bufio.NewReader(file)
	unpacked, err := unpack(stored)
	if err != nil {
		return nil, false, err
	}
	head, err := peek(unpacked)
	if err != nil {
		return nil, false, err
	}
	for _, format := range foreignFormats {
		if strings.HasPrefix(head, format.magic) {
			return nil, false, fmt.Errorf("it is %s; save it as UTF-8 text, plain or gzipped", format.name)
		}
	}
	if order := utf16Order(head); order != nil {
		return &utf16Reader{source: unpacked, order: order}, false, nil
	}
	return unpacked, unpacked == stored, nil
}

func unpack(stored *bufio.Reader) (*bufio.Reader, error) {
	head, err := peek(stored)
	switch {
	case err != nil:
		return nil, err
	case strings.HasPrefix(head, "BZh"):
		return bufio.NewReader(bzip2.NewReader(stored)), nil
	case strings.HasPrefix(head, "\x1f\x8b"):
		archive, err := gzip.NewReader(stored)
		if err != nil {
			return nil, err
		}
		return bufio.NewReader(archive), nil
	}
	return stored, nil
}

// peek returns the first few bytes, or as many as there are.
func peek(source *bufio.Reader) (string, error) {
	head, err := source.Peek(8)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return string(head), err
}

// utf16Order finds UTF-16 by its mark, or by the zero half of a first ASCII character. It returns nil for other text.
func utf16Order(head string) binary.ByteOrder {
	switch {
	case len(head) < 2:
		return nil
	case head[:2] == "\xff\xfe", head[0] != 0 && head[1] == 0:
		return binary.LittleEndian
	case head[:2] == "\xfe\xff", head[0] == 0 && head[1] != 0:
		return binary.BigEndian
	}
	return nil
}

// utf16Reader turns UTF-16 into UTF-8. Surrogates become U+FFFD: they belong in comments only.
type utf16Reader struct {
	source  *bufio.Reader
	order   binary.ByteOrder
	buffer  []byte
	pending []byte // the part of buffer not yet read
}

func (r *utf16Reader) Read(dst []byte) (int, error) {
	if len(r.pending) == 0 {
		if err := r.refill(); err != nil {
			return 0, err
		}
	}
	n := copy(dst, r.pending)
	r.pending = r.pending[n:]
	return n, nil
}

func (r *utf16Reader) refill() error {
	units, err := r.source.Peek(r.source.Size())
	switch {
	case err != nil && (len(units) == 0 || !errors.Is(err, io.EOF)):
		return err
	case len(units)%2 == 1:
		return errors.New("it ends in the middle of a UTF-16 character")
	}
	r.buffer = r.buffer[:0]
	for i := 0; i < len(units); i += 2 {
		r.buffer = utf8.AppendRune(r.buffer, rune(r.order.Uint16(units[i:])))
	}
	r.pending = r.buffer
	_, err = r.source.Discard(len(units))
	return err
}
