package main

// #include "libtree.h"
import "C"

import (
	"errors"
	"unsafe"

	"github.com/libtree-ml/libtree/libtree"
)

func readMatrix(given *C.libtree_matrix) (libtree.Matrix, error) {
	matrix, err := readStruct("features", given)
	switch {
	case err != nil:
		return libtree.Matrix{}, err
	case matrix.dense != nil && matrix.sparse == nil && matrix.frame == nil:
		return readDense(matrix.dense)
	case matrix.dense == nil && matrix.sparse != nil && matrix.frame == nil:
		return readSparse(matrix.sparse)
	case matrix.dense == nil && matrix.sparse == nil && matrix.frame != nil:
		return readFrame(matrix.frame)
	}
	return libtree.Matrix{}, invalid("exactly one of features.dense, features.sparse and features.frame must be set")
}

func readDense(given *C.libtree_dense) (libtree.Matrix, error) {
	dense, err := readStruct("dense", given)
	switch {
	case err != nil:
		return libtree.Matrix{}, err
	case dense._type == C.LIBTREE_FLOAT64:
		return viewDense[float64](dense)
	case dense._type == C.LIBTREE_FLOAT32:
		return viewDense[float32](dense)
	}
	return libtree.Matrix{}, unknownValueType("dense", dense._type)
}

func viewDense[T float32 | float64](dense *C.libtree_dense) (libtree.Matrix, error) {
	rows, columns := int(dense.rows), int(dense.columns)
	rowStride, columnStride := int(dense.row_stride), int(dense.column_stride)
	if rows <= 0 || columns <= 0 {
		return libtree.Strided[T](nil, rows, columns, rowStride, columnStride)
	}
	if dense.values == nil {
		return libtree.Matrix{}, invalid("dense.values is NULL, but should have %d rows and %d columns", rows, columns)
	}
	down, downFits := reach(rows, rowStride)
	across, acrossFits := reach(columns, columnStride)
	if !downFits || !acrossFits {
		return libtree.Matrix{}, invalid("no memory holds %d rows and %d columns with strides %d and %d",
			rows, columns, rowStride, columnStride)
	}
	// C points at cell (0, 0), but a slice starts at the lowest address.
	lowest, highest := min(down, 0)+min(across, 0), max(down, 0)+max(across, 0)
	first := (*T)(unsafe.Add(dense.values, lowest*int(unsafe.Sizeof(T(0)))))
	values, err := borrow("dense.values", first, C.int64_t(highest-lowest+1))
	if err != nil {
		return libtree.Matrix{}, err
	}
	return libtree.Strided(values, rows, columns, rowStride, columnStride)
}

// reach is the signed distance from the first of count cells to the last, unless no memory is that large.
func reach(count, stride int) (distance int, fits bool) {
	longest := maxBytes / count
	return (count - 1) * stride, count == 1 || -longest <= stride && stride <= longest
}

func readSparse(given *C.libtree_sparse) (libtree.Matrix, error) {
	sparse, err := readStruct("sparse", given)
	switch {
	case err != nil:
		return libtree.Matrix{}, err
	case sparse.rows < 0:
		return libtree.Matrix{}, invalid("sparse.rows is %d; it must not be negative", sparse.rows)
	case sparse._type == C.LIBTREE_FLOAT64:
		return viewSparse[float64](sparse)
	case sparse._type == C.LIBTREE_FLOAT32:
		return viewSparse[float32](sparse)
	}
	return libtree.Matrix{}, unknownValueType("sparse", sparse._type)
}

func viewSparse[T float32 | float64](sparse *C.libtree_sparse) (libtree.Matrix, error) {
	values, indices, starts, err := borrowSparse[T](sparse)
	if err != nil {
		return libtree.Matrix{}, err
	}
	return libtree.Sparse(values, indices, starts, int(sparse.columns))
}

func borrowSparse[T float32 | float64](sparse *C.libtree_sparse) (values []T, indices []int32, starts []int64, err error) {
	values, valuesErr := borrow("sparse.values", (*T)(sparse.values), sparse.entries)
	indices, indicesErr := borrow("sparse.indices", (*int32)(sparse.indices), sparse.entries)
	starts, startsErr := borrow("sparse.starts", (*int64)(sparse.starts), sparse.rows+1)
	return values, indices, starts, errors.Join(valuesErr, indicesErr, startsErr)
}

func unknownValueType(name string, given C.libtree_value_type) error {
	return invalid("%s.type is %d; it must be LIBTREE_FLOAT64 or LIBTREE_FLOAT32", name, given)
}
