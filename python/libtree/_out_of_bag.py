"""Predicts a forest's training rows from the trees that did not draw them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from libtree._abi import address, call
from libtree._data import Data
from libtree._ffi import ffi
from libtree._interrupt import run_interruptibly
from libtree._library import library
from libtree._model import Model
from libtree._params import encode_threads


def out_of_bag(model: Model, data: Data, n_jobs: int | None) -> tuple[NDArray[np.float64], float]:
    """The values or probabilities, a row for each row of the data, and their R² or accuracy."""
    predictions, score = np.empty((data.features.rows, max(len(model.classes), 1))), ffi.new("double *")

    def job(token: Any) -> None:
        inputs = model._handle.pointer(), data.pointer, encode_threads(n_jobs), token
        call(library().libtree_model_out_of_bag, *inputs, address(predictions), predictions.size, score)

    run_interruptibly(job)
    return predictions, score[0]
