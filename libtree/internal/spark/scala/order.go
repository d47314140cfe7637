// Package scala sorts integers into the order in which the hashed collections of Scala 2.13 list them. Spark walks such
// collections, so their order decides which node draws which features, how votes tie, and how sets are printed.
//
// Keys must be distinct and fit in 32 bits.
package scala

import (
	"cmp"
	"slices"
)

// TableOrder sorts keys as a mutable.HashMap lists them: by bucket, and within one by hash.
func TableOrder(keys []int) {
	buckets := int32(16)
	for len(keys) >= int(buckets)*3/4 {
		buckets *= 2
	}
	slices.SortFunc(keys, func(a, b int) int {
		hashA, hashB := tableHash(a), tableHash(b)
		return cmp.Or(cmp.Compare(hashA&(buckets-1), hashB&(buckets-1)), cmp.Compare(hashA, hashB))
	})
}

// TrieOrder sorts keys as an immutable.HashMap or HashSet lists them.
func TrieOrder(keys []int) { orderTrieNode(keys, 0) }

// MapOrder sorts keys as a mutable.HashMap lists them after toMap, which keeps up to four as they come and puts more in a trie.
func MapOrder(keys []int) {
	if len(keys) <= 4 {
		TableOrder(keys)
	} else {
		TrieOrder(keys)
	}
}

const (
	trieBits  = 5
	trieSlots = 1 << trieBits
)

// orderTrieNode sorts the keys under one node, whose hashes agree in the bits below shift. A node lists the keys that have
// a slot to themselves, and then its subtrees.
func orderTrieNode(keys []int, shift uint) {
	if len(keys) < 2 || shift >= 32 {
		return
	}
	slot := func(key int) uint32 { return trieHash(key) >> shift % trieSlots }
	var sizes [trieSlots]int
	for _, key := range keys {
		sizes[slot(key)]++
	}
	rank := func(key int) uint32 {
		if sizes[slot(key)] > 1 {
			return trieSlots + slot(key)
		}
		return slot(key)
	}
	slices.SortFunc(keys, func(a, b int) int { return cmp.Compare(rank(a), rank(b)) })
	for len(keys) > 0 {
		size := sizes[slot(keys[0])]
		orderTrieNode(keys[:size], shift+trieBits)
		keys = keys[size:]
	}
}

func tableHash(key int) int32 { return int32(uint32(key) ^ uint32(key)>>16) }

func trieHash(key int) uint32 {
	hash := uint32(key)
	hash += ^(hash << 9)
	hash ^= hash >> 14
	hash += hash << 4
	return hash ^ hash>>10
}
