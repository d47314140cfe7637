"""One example's features: a one-dimensional numpy array, or a one-dimensional scipy sparse array."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from libtree._matrix import is_sparse
from libtree._numbers import as_floats


def as_features(name: str, given: Any) -> Any:
    """An array, dense or sparse as given, from anything that numpy reads or one of pyspark's vectors."""
    if is_sparse(given):
        return given
    if not hasattr(given, "toArray"):
        return as_floats(name, given)
    if hasattr(given, "indices"):
        from scipy.sparse import coo_array

        return coo_array((given.values, (given.indices,)), shape=(given.size,))
    return as_floats(name, given.toArray())


def stack(vectors: Sequence[Any]) -> Any:
    """A matrix with the vectors as its rows. It is sparse if any of them is."""
    for row, vector in enumerate(vectors):
        if vector.shape != vectors[0].shape:
            raise ValueError(f"row {row} has {vector.shape[0]} features, but row 0 has {vectors[0].shape[0]}")
    if not any(map(is_sparse, vectors)):
        return np.stack(vectors)
    from scipy.sparse import coo_array, vstack

    return vstack([coo_array(vector.reshape(1, -1)) for vector in vectors], format="csr")


def format_vector(vector: Any) -> str:
    """Spark's text: [1.0,2.0] if dense, and (4,[0,2],[1.0,3.0]) if sparse."""
    if not is_sparse(vector):
        return _bracket(vector)
    entries = vector.tocoo()
    return f"({vector.shape[0]},{_bracket(entries.coords[0])},{_bracket(entries.data)})"


def _bracket(values: Any) -> str:
    return f"[{','.join(map(str, values.tolist()))}]"
