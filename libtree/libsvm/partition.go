package libsvm

import "slices"

// fileLayout is what Hadoop needs to know of a file to divide it.
type fileLayout struct {
	size       int64
	splittable bool
	rowOffsets []int64
}

// Partitions returns the row counts of the partitions that pyspark's MLUtils.loadLibSVMFile makes of the same local files.
// Spark's randomSplit and bagging depend on them. If minPartitions <= 0 it is 2, pyspark's default on two or more cores.
//
// A compressed file is one partition, as a gzipped one is in Spark. The files of a folder come in the order of their names, as
// on HDFS; on a local disk Spark takes them as the system lists them. A Set that did not come from [Read] is one partition.
func (s *Set) Partitions(minPartitions int) []int {
	const localBlockSize = 32 << 20
	if s.files == nil {
		return []int{len(s.Labels)}
	}
	if minPartitions <= 0 {
		minPartitions = 2
	}
	var total int64
	for _, file := range s.files {
		total += file.size
	}
	splitSize := max(1, min(total/int64(minPartitions), localBlockSize))
	var counts []int
	for _, file := range s.files {
		if file.size > 0 {
			counts = file.appendSplits(counts, splitSize)
		}
	}
	return counts
}

// appendSplits follows Hadoop's FileInputFormat and LineRecordReader: the last split may be a tenth larger than the others,
// and a line that starts right on a boundary belongs to the split before it.
func (f *fileLayout) appendSplits(counts []int, splitSize int64) []int {
	const slack = 1.1
	offsets := f.rowOffsets
	for start := int64(0); f.splittable && float64(f.size-start)/float64(splitSize) > slack; start += splitSize {
		rows, _ := slices.BinarySearch(offsets, start+splitSize+1)
		counts, offsets = append(counts, rows), offsets[rows:]
	}
	return append(counts, len(offsets))
}
