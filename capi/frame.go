package main

// #include "libtree.h"
import "C"

import (
	"errors"
	"fmt"

	"github.com/libtree-ml/libtree/libtree"
)

func readFrame(given *C.libtree_frame) (libtree.Matrix, error) {
	frame, err := readStruct("frame", given)
	if err != nil {
		return libtree.Matrix{}, err
	}
	pointers, err := borrow("frame.columns", frame.columns, frame.column_count)
	if err != nil {
		return libtree.Matrix{}, err
	}
	if len(pointers) == 0 {
		return libtree.Dense[float64](nil, int(frame.rows), 0)
	}
	columns := make([]libtree.Column, len(pointers))
	for i, pointer := range pointers {
		if columns[i], err = readColumn(pointer, frame.rows); err != nil {
			return libtree.Matrix{}, fmt.Errorf("frame.columns[%d]: %w", i, err)
		}
	}
	return libtree.Frame(columns...)
}

func readColumn(given *C.libtree_column, rows C.int64_t) (libtree.Column, error) {
	column, err := readStruct("column", given)
	if err != nil {
		return libtree.Column{}, err
	}
	name := C.GoString(column.name)
	switch column._type {
	case C.LIBTREE_FLOAT64:
		values, err := borrow("column.values", (*float64)(column.values), rows)
		return libtree.NumberColumn(name, values), err
	case C.LIBTREE_FLOAT32:
		values, err := borrow("column.values", (*float32)(column.values), rows)
		return libtree.NumberColumn(name, values), err
	case C.LIBTREE_TEXT_CODES:
		codes, codesErr := borrow("column.values", (*int32)(column.values), rows)
		texts, textsErr := readTexts("column.texts", column.texts, column.text_count)
		return libtree.TextColumn(name, codes, texts), errors.Join(codesErr, textsErr)
	}
	return libtree.Column{}, invalid("column.type is %d; it must be LIBTREE_FLOAT64, LIBTREE_FLOAT32 or LIBTREE_TEXT_CODES", column._type)
}
