"""Labelled rows in memory, in the place of an RDD of LabeledPoints."""

import operator
from collections.abc import Iterable, Iterator
from typing import Any

from libtree._matrix import is_sparse
from libtree._numbers import as_vector
from libtree.mllib._vectors import as_features, stack
from libtree.mllib.regression import LabeledPoint

__all__ = ["Dataset"]


class Dataset:
    """Features `X`, dense or scipy sparse, and a label in `y` for each row. Iterating gives LabeledPoints.

    `partitions` holds the row counts of the Spark partitions to reproduce. None means one partition.
    """

    def __init__(self, X: Any, y: Any, partitions: Iterable[int] | None = None) -> None:
        self.X = X.tocsr() if is_sparse(X) else as_features("X", X)
        self.y = as_vector("y", y)
        self.partitions = None if partitions is None else tuple(map(operator.index, partitions))
        if self.X.ndim != 2 or self.X.shape[0] != len(self.y):
            raise ValueError(f"X must have a row for each of the {len(self.y)} labels, but its shape is {self.X.shape}")

    def count(self) -> int:
        """The number of rows."""
        return len(self.y)

    def __len__(self) -> int:
        return self.count()

    def __iter__(self) -> Iterator[LabeledPoint]:
        return (LabeledPoint(label, self.X[row : row + 1]) for row, label in enumerate(self.y))

    def __repr__(self) -> str:
        return f"Dataset of {self.X.shape[0]} rows and {self.X.shape[1]} features"


def as_dataset(data: Any) -> Dataset:
    """Reads any of the forms of data that the trainers take."""
    if isinstance(data, Dataset):
        return data
    rows = list(data) if isinstance(data, Iterable) else [data]
    if not rows:
        raise ValueError("data has no rows")
    if len(rows) == 2 and not _is_point(rows[0]) and isinstance(data, tuple | list):
        return Dataset(*rows)
    for row in rows:
        if not _is_point(row):
            raise TypeError(f"data must be a Dataset, an (X, y) pair or LabeledPoints; found {type(row).__name__}")
    points = [LabeledPoint(row.label, row.features) for row in rows]
    return Dataset(stack([point.features for point in points]), [point.label for point in points])


def _is_point(candidate: Any) -> bool:
    """Whether it is a LabeledPoint, ours or pyspark's."""
    return hasattr(candidate, "label") and hasattr(candidate, "features")
