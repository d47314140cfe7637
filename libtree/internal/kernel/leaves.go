package kernel

import "unsafe"

// AddLeafValues adds the width values of leaf leaves[i] to the sums from i*stride on, for each of the leaves.
func AddLeafValues(sums []float64, stride int, values []float64, width int, leaves []uint32) {
	if len(leaves) == 0 {
		return
	}
	_ = sums[(len(leaves)-1)*stride+width-1]
	done := 0
	switch {
	case useAVX2 && stride == 1:
		done = vectorPart(len(leaves), 8)
		addLeafScalarsAVX2(sums, values, leaves[:done])
	case useAVX2 && width > 1:
		addLeafVectorsAVX2(sums, stride, values, width, leaves)
		return
	}
	if width == 1 {
		for i := done; i < len(leaves); i++ {
			sums[i*stride] += values[leaves[i]]
		}
		return
	}
	for i, leaf := range leaves {
		sums := sums[i*stride:][:width]
		for j, value := range values[int(leaf)*width:][:width] {
			sums[j] += value
		}
	}
}

// Prefetch streams values into the cache, if that is quicker than to miss on the given number of reads at random.
func Prefetch[T any](values []T, reads int) {
	const cacheLine, mostBytes = 64, 1 << 20 // any more would push the first part out again
	var value T
	if bytes := len(values) * int(unsafe.Sizeof(value)); useAVX2 && bytes <= min(reads*cacheLine, mostBytes) {
		prefetchAVX2(unsafe.Pointer(unsafe.SliceData(values)), bytes)
	}
}
