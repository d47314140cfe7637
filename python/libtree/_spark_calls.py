"""The library's counterparts of Spark's helpers, for the packages that follow Spark's API."""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from libtree._abi import FilePath, address, call, encode_path, encode_text, read_array, read_count
from libtree._data import Data, as_counts
from libtree._interrupt import run_interruptibly
from libtree._labels import Labels
from libtree._library import library
from libtree._model import Model
from libtree._numbers import as_vector


def dataset_partitions(dataset: Any, min_partitions: int | None = None) -> list[int]:
    """The row counts of the partitions that Spark makes of the files behind a libtree_dataset."""
    least = 0 if min_partitions is None else _as_int64("minPartitions", min_partitions)
    return [int(size) for size in read_array(np.int64, library().libtree_dataset_partitions, dataset, least)]


def write_libsvm(folder: FilePath, X: Any, y: Any, partitions: Sequence[int] | None = None) -> None:
    """Writes a folder as saveAsLibSVMFile does, with the stored entries of X, which must be sparse."""
    data = Data(X.astype(np.float64, copy=False), Labels(as_vector("y", y)), partitions=partitions)
    encoded = encode_path(folder)
    run_interruptibly(lambda token: call(library().libtree_write_libsvm, encoded, data.pointer, token))


def random_split(partitions: Sequence[int], weights: Any, seed: int) -> NDArray[np.int32]:
    """For each row, the index of the weight whose part randomSplit puts it in."""
    sizes, shares = as_counts("partitions", partitions), as_vector("weights", weights)
    parts = np.empty(max(sizes.sum(), 0), np.int32)
    inputs = address(sizes), len(sizes), address(shares), len(shares), _as_int64("seed", seed)
    call(library().libtree_random_split, *inputs, address(parts), len(parts))
    return parts


def evaluate_each_iteration(model: Model, data: Data, loss: str = "") -> NDArray[np.float64]:
    """The mean loss after each tree. By default it is the loss that the model was trained on."""
    losses, name = np.empty(len(model.trees)), encode_text("loss", loss)

    def job(token: Any) -> int:
        evaluate = library().libtree_model_evaluate_each_iteration
        return read_count(evaluate, model._handle.pointer(), data.pointer, name, token, address(losses), len(losses))

    return losses[: run_interruptibly(job)]


def _as_int64(name: str, given: int) -> int:
    try:
        number = operator.index(given)
    except TypeError:
        raise TypeError(f"{name} is {given!r}; it must be a whole number") from None
    if not -(2**63) <= number < 2**63:
        raise ValueError(f"{name} is {number}; it must fit in 64 bits")
    return number
