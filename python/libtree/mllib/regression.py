"""The counterpart of pyspark.mllib.regression."""

from typing import Any

import numpy as np

from libtree.mllib._vectors import as_features, format_vector

__all__ = ["LabeledPoint"]


class LabeledPoint:
    """One example: a float `label`, and `features` as a one-dimensional array, dense or sparse."""

    __slots__ = ("features", "label")

    def __init__(self, label: float, features: Any) -> None:
        vector = as_features("features", features)
        if vector.ndim == 2 and 1 in vector.shape:
            vector = vector.reshape(-1) if isinstance(vector, np.ndarray) else _flatten_sparse(vector)
        if vector.ndim != 1:
            raise ValueError(f"features must be one vector, but has the shape {vector.shape}")
        self.label = float(label)
        self.features = vector.astype(np.float64, copy=False)

    def __str__(self) -> str:
        return f"({self.label},{format_vector(self.features)})"

    def __repr__(self) -> str:
        return f"LabeledPoint({self.label}, {format_vector(self.features)})"


def _flatten_sparse(row_or_column: Any) -> Any:
    from scipy.sparse import coo_array

    return coo_array(row_or_column).reshape(-1)
