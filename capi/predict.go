package main

// #include "libtree.h"
import "C"

import (
	"errors"

	"github.com/libtree-ml/libtree/libtree"
)

//export goModelWidth
func goModelWidth(handle C.uintptr_t, output C.libtree_output, width *C.int64_t, report *C.libtree_error) C.libtree_status {
	return models.respond(handle, report, func(m *model) error {
		return writeCount("width", m.Width(libtree.Output(output)), width)
	})
}

//export goModelPredict
func goModelPredict(handle C.uintptr_t, given *C.libtree_matrix, output C.libtree_output, threads C.int, token C.uintptr_t,
	dst *float64, capacity C.int64_t, report *C.libtree_error,
) C.libtree_status {
	return models.respond(handle, report, func(m *model) error {
		features, featuresErr := readMatrix(given)
		ctx, tokenErr := contextOf(token)
		buffer, bufferErr := room(dst, capacity, features.Rows()*m.Width(libtree.Output(output)))
		if err := errors.Join(featuresErr, tokenErr, bufferErr); err != nil {
			return err
		}
		return m.Predict(ctx, features, libtree.Output(output), buffer, int(threads))
	})
}

//export goModelPredictRow
func goModelPredictRow(handle C.uintptr_t, first *float64, columns C.int64_t, output C.libtree_output,
	dst *float64, capacity C.int64_t, report *C.libtree_error,
) C.libtree_status {
	return models.respond(handle, report, func(m *model) error {
		row, rowErr := borrow("row", first, columns)
		buffer, bufferErr := room(dst, capacity, m.Width(libtree.Output(output)))
		if err := errors.Join(rowErr, bufferErr); err != nil {
			return err
		}
		return m.PredictRow(row, libtree.Output(output), buffer)
	})
}

//export goModelOutOfBag
func goModelOutOfBag(handle C.uintptr_t, given *C.libtree_data, threads C.int, token C.uintptr_t,
	dst *float64, capacity C.int64_t, scoreDst *float64, report *C.libtree_error,
) C.libtree_status {
	return models.respond(handle, report, func(m *model) error {
		data, dataErr := readData("data", given)
		ctx, tokenErr := contextOf(token)
		buffer, bufferErr := room(dst, capacity, data.Features.Rows()*max(len(m.Classes()), 1))
		if err := errors.Join(dataErr, tokenErr, bufferErr); err != nil {
			return err
		}
		predictions, score, err := m.OutOfBag(ctx, data, int(threads))
		if err != nil {
			return err
		}
		copy(buffer, predictions)
		if scoreDst != nil {
			*scoreDst = score
		}
		return nil
	})
}
