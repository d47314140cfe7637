package main

// #include "libtree.h"
import "C"

import (
	"errors"

	"github.com/libtree-ml/libtree/libtree/libsvm"
)

var datasets = registry[libsvm.Set]{kind: "dataset"}

//export goDatasetReadLibSVM
func goDatasetReadLibSVM(givenPath *C.char, columns C.int64_t, token C.uintptr_t, dst *C.uintptr_t,
	report *C.libtree_error,
) C.libtree_status {
	return respond(report, func() error {
		return datasets.create(dst, func() (*libsvm.Set, error) {
			path, pathErr := readText("path", givenPath)
			ctx, tokenErr := contextOf(token)
			if err := errors.Join(pathErr, tokenErr); err != nil {
				return nil, err
			}
			return libsvm.Read(ctx, path, int(columns))
		})
	})
}

//export goDatasetColumns
func goDatasetColumns(handle C.uintptr_t, columns *C.int64_t, report *C.libtree_error) C.libtree_status {
	return datasets.respond(handle, report, func(set *libsvm.Set) error {
		return writeCount("columns", set.Columns, columns)
	})
}

//export goDatasetLabels
func goDatasetLabels(handle C.uintptr_t, dst *float64, capacity C.int64_t, length *C.int64_t,
	report *C.libtree_error,
) C.libtree_status {
	return datasets.respond(handle, report, func(set *libsvm.Set) error {
		return writeArray(set.Labels, dst, capacity, length)
	})
}

//export goDatasetValues
func goDatasetValues(handle C.uintptr_t, dst *float64, capacity C.int64_t, length *C.int64_t,
	report *C.libtree_error,
) C.libtree_status {
	return datasets.respond(handle, report, func(set *libsvm.Set) error {
		return writeArray(set.Values, dst, capacity, length)
	})
}

//export goDatasetIndices
func goDatasetIndices(handle C.uintptr_t, dst *C.int32_t, capacity C.int64_t, length *C.int64_t,
	report *C.libtree_error,
) C.libtree_status {
	return datasets.respond(handle, report, func(set *libsvm.Set) error {
		return writeArray(set.Indices, (*int32)(dst), capacity, length)
	})
}

//export goDatasetStarts
func goDatasetStarts(handle C.uintptr_t, dst *C.int64_t, capacity C.int64_t, length *C.int64_t,
	report *C.libtree_error,
) C.libtree_status {
	return datasets.respond(handle, report, func(set *libsvm.Set) error {
		return writeArray(set.Starts, (*int64)(dst), capacity, length)
	})
}

//export goDatasetPartitions
func goDatasetPartitions(handle C.uintptr_t, minPartitions C.int64_t, dst *C.int64_t, capacity C.int64_t, length *C.int64_t,
	report *C.libtree_error,
) C.libtree_status {
	return datasets.respond(handle, report, func(set *libsvm.Set) error {
		return writeArray(convert[C.int64_t](set.Partitions(int(minPartitions))), dst, capacity, length)
	})
}

//export goDatasetFree
func goDatasetFree(handle C.uintptr_t, report *C.libtree_error) C.libtree_status {
	return respond(report, func() error { return datasets.free(handle) })
}

//export goWriteLibSVM
func goWriteLibSVM(givenFolder *C.char, givenData *C.libtree_data, token C.uintptr_t, report *C.libtree_error) C.libtree_status {
	return respond(report, func() error {
		folder, folderErr := readText("folder", givenFolder)
		data, dataErr := readData("data", givenData)
		ctx, tokenErr := contextOf(token)
		if err := errors.Join(folderErr, dataErr, tokenErr); err != nil {
			return err
		}
		set, err := readSet(givenData.features)
		if err != nil {
			return err
		}
		set.Labels = data.Labels
		return libsvm.Write(ctx, folder, set, data.Partitions)
	})
}

func readSet(given *C.libtree_matrix) (*libsvm.Set, error) {
	matrix, err := readStruct("features", given)
	if err != nil {
		return nil, err
	}
	sparse, err := readStruct("features.sparse", matrix.sparse)
	if err != nil {
		return nil, err
	}
	if sparse._type != C.LIBTREE_FLOAT64 {
		return nil, invalid("sparse.type is %d; a LIBSVM file is written from LIBTREE_FLOAT64", sparse._type)
	}
	values, indices, starts, err := borrowSparse[float64](sparse)
	return &libsvm.Set{Values: values, Indices: indices, Starts: starts, Columns: int(sparse.columns)}, err
}
