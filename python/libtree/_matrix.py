"""Describes the user's feature values to the library, without copying those that it can read in place."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from libtree._abi import address, new_struct
from libtree._ffi import ffi
from libtree._numbers import as_floats

_VALUE_TYPES: dict[np.dtype[Any], int] = {
    np.dtype(np.float32): ffi.integer_const("LIBTREE_FLOAT32"),
    np.dtype(np.float64): ffi.integer_const("LIBTREE_FLOAT64"),
}


class Matrix:
    """A libtree_matrix, with the memory that it points to."""

    def __init__(self, X: Any) -> None:
        self.names = _column_names(X)
        if is_sparse(X):
            self._layout, self._arrays = _describe_sparse(X)
            self.pointer = new_struct("libtree_matrix", sparse=self._layout)
        else:
            self._layout, self._arrays = _describe_dense(X)
            self.pointer = new_struct("libtree_matrix", dense=self._layout)
        self.rows: int = self._layout.rows
        self.columns: int = self._layout.columns


def is_sparse(X: Any) -> bool:
    # Nothing can be sparse before scipy is imported, so there is no need to import it.
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(X))


def _describe_dense(X: Any) -> tuple[Any, list[NDArray[Any]]]:
    values = as_floats("X", X)
    _check_two_dimensions(values.shape)
    dense = new_struct(
        "libtree_dense",
        type=_VALUE_TYPES[values.dtype],
        values=address(values),
        rows=values.shape[0],
        columns=values.shape[1],
        row_stride=values.strides[0] // values.itemsize,
        column_stride=values.strides[1] // values.itemsize,
    )
    return dense, [values]


def _describe_sparse(X: Any) -> tuple[Any, list[NDArray[Any]]]:
    _check_two_dimensions(X.shape)
    csr = X.tocsr()
    if not csr.has_canonical_format:
        csr = csr.copy()
        csr.sum_duplicates()
    values = np.ascontiguousarray(as_floats("X", csr.data))
    indices = np.ascontiguousarray(csr.indices, np.int32)
    starts = np.ascontiguousarray(csr.indptr, np.int64)
    sparse = new_struct(
        "libtree_sparse",
        type=_VALUE_TYPES[values.dtype],
        values=address(values),
        indices=address(indices),
        starts=address(starts),
        rows=len(starts) - 1,
        columns=csr.shape[1],
        entries=min(len(values), len(indices)),
    )
    return sparse, [values, indices, starts]


def _check_two_dimensions(shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        hint = (
            ". Reshape your data: X.reshape(1, -1) is one row, X.reshape(-1, 1) one column" if len(shape) == 1 else ""
        )
        raise ValueError(f"X must have 2 dimensions, rows and columns, but has the shape {shape}{hint}")


def _column_names(X: Any) -> tuple[str, ...]:
    names = tuple(getattr(X, "columns", ()))
    return names if all(isinstance(name, str) for name in names) else ()
