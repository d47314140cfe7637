"""The counterpart of pyspark.mllib.util."""

from typing import Any

import numpy as np

from libtree._abi import FilePath, create, encode_path, read_array, read_count
from libtree._interrupt import run_interruptibly
from libtree._library import library
from libtree.mllib._context import ignores_context
from libtree.mllib.dataset import Dataset

__all__ = ["MLUtils"]


class MLUtils:
    """Reads data files."""

    @classmethod
    @ignores_context
    def loadLibSVMFile(cls, path: FilePath, numFeatures: int = -1, minPartitions: int | None = None) -> Dataset:
        """Reads lines of `label index:value ...`, with indices from 1, into a Dataset whose X is sparse.

        Unless `numFeatures` is positive, the largest index is the number of features. The rows form one partition,
        whatever `minPartitions` says.
        """
        from scipy.sparse import csr_array

        c, encoded = library(), encode_path(path)

        def job(token: Any) -> Any:
            read = c.libtree_dataset_read_libsvm
            return create("libtree_dataset", read, encoded, numFeatures, token, free=c.libtree_dataset_free)

        dataset = run_interruptibly(job)
        labels = read_array(np.float64, c.libtree_dataset_labels, dataset)
        values = read_array(np.float64, c.libtree_dataset_values, dataset)
        indices = read_array(np.int32, c.libtree_dataset_indices, dataset)
        starts = read_array(np.int64, c.libtree_dataset_starts, dataset)
        if len(values) < 2**31:
            starts = starts.astype(np.int32)  # or scipy would widen the indices to match
        shape = len(labels), read_count(c.libtree_dataset_columns, dataset)
        return Dataset(csr_array((values, indices, starts), shape=shape), labels)
