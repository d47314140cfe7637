"""Carries the type of a class label through the library, which under a formula knows classes only by their texts."""

from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

import numpy as np

from libtree._model import Model

# The class that handleInvalid="keep" adds for rows without a label.
_UNKNOWN = "__unknown"

_TYPES: dict[str, Any] = {"boolean": bool | np.bool_, "integer": Integral, "float": Real}
_PARSERS: dict[str | None, Callable[[str], Any]] = {
    "boolean": lambda text: text in ("true", "1"),
    "integer": int,
    "float": float,
    None: str,
}


def label_type(frame: Any, formula: str) -> str | None:
    """The parameter labelType. It is None for texts, and where the library will find fault with the formula."""
    label = formula.partition("~")[0].strip()
    if label not in frame.columns:
        return None
    column = frame.get_column(label).drop_nulls()
    values = column.head(1).to_list() if column.dtype.is_numeric() else set(column.to_list())
    return next((name for name, kind in _TYPES.items() if all(isinstance(value, kind) for value in values)), None)


def original_labels(model: Model) -> list[Any]:
    """The label of each class, as it was in the training data."""
    parse = _PARSERS[model.params.get("labelType")]
    return [None if text == _UNKNOWN else parse(text) for text in model.classes.tolist()]
