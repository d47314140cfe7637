// Command capi is libtree.so, the C ABI that include/libtree.h specifies. Build it with build.sh.
//
// The public symbols are in entry.c. Each refuses a forked child, turns handles into integers, and calls the Go function
// of the matching name here. Those translate between C's types and package libtree's, and do nothing more.
package main

// #cgo CFLAGS: -I${SRCDIR}/../include -std=c99 -Wall
import "C"

func main() {}
