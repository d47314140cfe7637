"""The counterpart of pyspark.mllib.util."""

from typing import Any

import numpy as np

from libtree._abi import FilePath, create, encode_path, read_array, read_count
from libtree._interrupt import run_interruptibly
from libtree._library import library
from libtree._matrix import is_sparse
from libtree._spark_calls import dataset_partitions, write_libsvm
from libtree.mllib._context import accepts_context
from libtree.mllib.dataset import Dataset, as_dataset

__all__ = ["MLUtils"]


class MLUtils:
    """Reads and writes LIBSVM files."""

    @classmethod
    @accepts_context
    def loadLibSVMFile(
        cls, path: FilePath, numFeatures: int = -1, minPartitions: int | None = None, *, sc: Any = None
    ) -> Dataset:
        """Reads lines of `label index:value ...`, with indices from 1, into a Dataset whose X is sparse.

        Unless `numFeatures` is positive, the largest index is the number of features. The partitions are those that
        Spark would make. `minPartitions` is by default that of `sc`, or without one 2, as on two or more cores.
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
        partitions = dataset_partitions(dataset, minPartitions or getattr(sc, "defaultMinPartitions", None))
        return Dataset(csr_array((values, indices, starts), shape=shape), labels, partitions)

    @staticmethod
    def saveAsLibSVMFile(data: Any, dir: FilePath) -> None:  # noqa: A002 - the name is pyspark's
        """Writes a new folder with a file for each partition. As in Spark, dense rows keep their zeros."""
        dataset = as_dataset(data)
        X = dataset.X if is_sparse(dataset.X) else _store_every_cell(dataset.X)
        write_libsvm(dir, X, dataset.y, dataset.partitions)


def _store_every_cell(dense: Any) -> Any:
    from scipy.sparse import csr_array

    rows, columns = dense.shape
    return csr_array((dense.ravel(), np.tile(np.arange(columns), rows), columns * np.arange(rows + 1)), dense.shape)
