package main

// #include "libtree.h"
import "C"

import (
	"errors"
	"iter"
	"sync"

	"github.com/libtree-ml/libtree/libtree"
)

// A stageReader lets C pull stages one at a time. iter.Pull will not do: it stops the process if its callers are locked to
// different threads, as calls from C are.
type stageReader struct {
	sequence iter.Seq2[[]float64, error]
	size     int // of one stage

	mutex sync.Mutex
	// The goroutine that runs the sequence works only between a request and its reply. Both are nil until it starts.
	requests chan struct{}
	replies  chan stage
	over     bool
}

type stage struct {
	values []float64
	err    error
}

var stageReaders = registry[stageReader]{kind: "stages"}

// next copies the next stage to dst, if there is one.
func (r *stageReader) next(dst []float64) (found bool, err error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	switch {
	case r.over:
		return false, nil
	case r.replies == nil:
		r.requests, r.replies = make(chan struct{}), make(chan stage)
		go r.run()
	default:
		r.requests <- struct{}{}
	}
	reply, found := <-r.replies
	r.over = !found || reply.err != nil
	copy(dst, reply.values)
	return !r.over, reply.err
}

func (r *stageReader) run() {
	defer close(r.replies)
	if err := guard(r.serve); err != nil {
		r.replies <- stage{err: err}
	}
}

func (r *stageReader) serve() error {
	for values, err := range r.sequence {
		if err != nil {
			return err
		}
		r.replies <- stage{values: values}
		if _, wanted := <-r.requests; !wanted {
			break
		}
	}
	return nil
}

// close returns once nothing reads the caller's features any more.
func (r *stageReader) close() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.replies != nil && !r.over {
		close(r.requests)
		<-r.replies
	}
	r.over = true
}

//export goStagesNew
func goStagesNew(handle C.uintptr_t, given *C.libtree_matrix, output C.libtree_output, threads C.int, token C.uintptr_t,
	dst *C.uintptr_t, report *C.libtree_error,
) C.libtree_status {
	return models.respond(handle, report, func(m *model) error {
		return stageReaders.create(dst, func() (*stageReader, error) {
			features, featuresErr := readMatrix(given)
			ctx, tokenErr := contextOf(token)
			if err := errors.Join(featuresErr, tokenErr); err != nil {
				return nil, err
			}
			return &stageReader{
				sequence: m.Stages(ctx, features, libtree.Output(output), int(threads)),
				size:     features.Rows() * m.Width(libtree.Output(output)),
			}, nil
		})
	})
}

//export goStagesNext
func goStagesNext(handle C.uintptr_t, dst *float64, capacity C.int64_t, foundDst *C.int, report *C.libtree_error) C.libtree_status {
	return stageReaders.respond(handle, report, func(r *stageReader) error {
		if foundDst == nil {
			return invalid("found is NULL")
		}
		*foundDst = 0
		buffer, err := room(dst, capacity, r.size)
		if err != nil {
			return err
		}
		found, err := r.next(buffer)
		if found {
			*foundDst = 1
		}
		return err
	})
}

//export goStagesFree
func goStagesFree(handle C.uintptr_t, report *C.libtree_error) C.libtree_status {
	return respond(report, func() error {
		if r, err := stageReaders.find(handle); err == nil {
			r.close()
		}
		return stageReaders.free(handle)
	})
}
