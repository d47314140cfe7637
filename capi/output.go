package main

// #include "libtree.h"
import "C"

import "unsafe"

// room views the first needed elements of the caller's buffer.
func room[T any](dst *T, capacity C.int64_t, needed int) ([]T, error) {
	if int(capacity) < needed {
		return nil, refuse(C.LIBTREE_SHORT_BUFFER, "dst has room for %d elements, but needs room for %d", capacity, needed)
	}
	return borrow("dst", dst, C.int64_t(needed))
}

func writeArray[T any](answer []T, dst *T, capacity C.int64_t, length *C.int64_t) error {
	if length != nil {
		*length = C.int64_t(len(answer))
	}
	if dst == nil {
		return nil
	}
	buffer, err := room(dst, capacity, len(answer))
	copy(buffer, answer)
	return err
}

func writeText(answer string, dst *C.char, capacity C.int64_t, length *C.int64_t) error {
	err := writeArray(append([]byte(answer), 0), (*byte)(unsafe.Pointer(dst)), capacity, length)
	if length != nil {
		*length-- // the NUL does not count
	}
	return err
}

func writeEntry(name string, texts []string, index C.int64_t, dst *C.char, capacity C.int64_t, length *C.int64_t) error {
	if err := checkIndex(name, index, len(texts)); err != nil {
		return err
	}
	return writeText(texts[index], dst, capacity, length)
}

func writeCount(name string, answer int, dst *C.int64_t) error {
	if dst == nil {
		return invalid("%s is NULL", name)
	}
	*dst = C.int64_t(answer)
	return nil
}

// writeStruct fills the fields that the caller's version of a struct has, and leaves its size alone.
func writeStruct[T any](name string, answer T, dst *T) error {
	bytes, err := structBytes(name, dst)
	if err != nil {
		return err
	}
	copy(bytes[sizeField:], unsafe.Slice((*byte)(unsafe.Pointer(&answer)), len(bytes))[sizeField:])
	return nil
}
