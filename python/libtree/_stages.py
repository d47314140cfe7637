"""Predicts after each round of boosting."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from libtree._abi import Output, address, call, create
from libtree._ffi import ffi
from libtree._library import library
from libtree._model import Model
from libtree._params import encode_threads


def stages(model: Model, X: Any, output: Output, n_jobs: int | None) -> Iterator[NDArray[np.float64]]:
    """Yields a new array of the shape (rows, width) for each round, computing it only when asked."""
    c, features, found = library(), model._matrix(X), ffi.new("int *")
    inputs = model._handle.pointer(), features.pointer, output, encode_threads(n_jobs), ffi.NULL
    with create("libtree_stages", c.libtree_stages_new, *inputs, free=c.libtree_stages_free) as reader:
        while True:
            stage = np.empty((features.rows, model._read_width(output)))
            call(c.libtree_stages_next, reader, address(stage), stage.size, found)
            if not found[0]:
                return
            yield stage
