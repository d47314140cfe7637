// Package libtree trains and runs decision trees, random forests and gradient-boosted trees.
//
// View your feature values as a [Matrix], call [Train], and use the [Model] to predict, or save it for [Load].
// Under [Native] rules the learners are built for speed and accuracy. Under [SparkML] and [SparkMLlib] they grow the very
// trees that Apache Spark does.
//
// The same data, parameters and seed give the same model, byte for byte, on any number of threads and any CPU, from float32
// or float64 values in any memory order. No call panics: bad input gives an error that matches [ErrInvalid].
//
// The package is pure Go, and needs no cgo.
package libtree
