package main

// #include "libtree.h"
import "C"

import (
	"errors"

	"github.com/libtree-ml/libtree/libtree"
)

//export goRandomSplit
func goRandomSplit(givenPartitions *C.int64_t, partitionCount C.int64_t, givenWeights *float64, weightCount, seed C.int64_t,
	dst *C.int32_t, capacity C.int64_t, report *C.libtree_error,
) C.libtree_status {
	return respond(report, func() error {
		partitions, partitionsErr := borrow("partitions", givenPartitions, partitionCount)
		weights, weightsErr := borrow("weights", givenWeights, weightCount)
		if err := errors.Join(partitionsErr, weightsErr); err != nil {
			return err
		}
		parts, err := libtree.RandomSplit(convert[int](partitions), weights, int64(seed))
		if err != nil {
			return err
		}
		buffer, err := room((*int32)(dst), capacity, len(parts))
		copy(buffer, parts)
		return err
	})
}

//export goModelEvaluateEachIteration
func goModelEvaluateEachIteration(handle C.uintptr_t, given *C.libtree_data, loss *C.char, token C.uintptr_t,
	dst *float64, capacity C.int64_t, length *C.int64_t, report *C.libtree_error,
) C.libtree_status {
	return models.respond(handle, report, func(m *model) error {
		data, dataErr := readData("data", given)
		ctx, tokenErr := contextOf(token)
		if err := errors.Join(dataErr, tokenErr); err != nil {
			return err
		}
		losses, err := m.EvaluateEachIteration(ctx, data, C.GoString(loss))
		if err != nil {
			return err
		}
		return writeArray(losses, dst, capacity, length)
	})
}
