package main

// #include "libtree.h"
import "C"

import "unsafe"

// maxBytes is more than any address space in use holds, and small enough that sums of such sizes cannot overflow.
const maxBytes = 1 << 56

// borrow views the caller's array. It is nil only if first is NULL.
func borrow[T any](name string, first *T, count C.int64_t) ([]T, error) {
	switch {
	case count < 0 || uintptr(count) > maxBytes/unsafe.Sizeof(*first):
		return nil, invalid("%s cannot have %d elements", name, count)
	case first == nil && count > 0:
		return nil, invalid("%s is NULL, but should have %d elements", name, count)
	}
	return unsafe.Slice(first, count), nil
}

func readText(name string, text *C.char) (string, error) {
	if text == nil {
		return "", invalid("%s is NULL", name)
	}
	return C.GoString(text), nil
}

func readTexts(name string, first **C.char, count C.int64_t) ([]string, error) {
	pointers, err := borrow(name, first, count)
	if err != nil {
		return nil, err
	}
	var texts []string
	for i, pointer := range pointers {
		if pointer == nil {
			return nil, invalid("%s[%d] is NULL", name, i)
		}
		texts = append(texts, C.GoString(pointer))
	}
	return texts, nil
}

// readStruct views a struct that starts with its size. The fields that an older caller's lacks read as zero.
func readStruct[T any](name string, given *T) (*T, error) {
	bytes, err := structBytes(name, given)
	if err != nil || uintptr(len(bytes)) == unsafe.Sizeof(*given) {
		return given, err
	}
	return copyStruct(name, given)
}

// copyStruct is readStruct for a struct that must outlive the call.
func copyStruct[T any](name string, given *T) (*T, error) {
	bytes, err := structBytes(name, given)
	if err != nil {
		return nil, err
	}
	// Not a new T: the collector must not follow a field such as context, which need not be an address.
	whole := make([]byte, unsafe.Sizeof(*given))
	copy(whole, bytes)
	return (*T)(unsafe.Pointer(&whole[0])), nil
}

const sizeField = unsafe.Sizeof(C.size_t(0))

// structBytes is as much of a struct as its first field, the size, says there is.
func structBytes[T any](name string, given *T) ([]byte, error) {
	if given == nil {
		return nil, invalid("%s is NULL", name)
	}
	size, known := *(*uintptr)(unsafe.Pointer(given)), unsafe.Sizeof(*given)
	if size <= sizeField || size > known || size%sizeField != 0 {
		return nil, invalid("%s.size is %d; set it to the sizeof of the struct, which is %d in libtree %s",
			name, size, known, C.LIBTREE_VERSION)
	}
	return unsafe.Slice((*byte)(unsafe.Pointer(given)), size), nil
}

func checkIndex(name string, index C.int64_t, count int) error {
	if index < 0 || int(index) >= count {
		return invalid("there is no %s %d: there are %d, counted from 0", name, index, count)
	}
	return nil
}

// convert copies integers into another type. Of none it makes nil.
func convert[To, From ~int | ~int64](values []From) (converted []To) {
	for _, value := range values {
		converted = append(converted, To(value))
	}
	return converted
}
