"""Rewrites the parameters that name columns or classes with the numbers that the library knows them by."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from libtree._labels import Labels, decode_classes
from libtree._matrix import Matrix


def index_categorical(given: Any, features: Matrix) -> Any:
    """Takes column numbers, column names, or a boolean for each column."""
    if given is None or isinstance(given, str) or not isinstance(given, Collection):
        return given
    items = list(given)
    if not items or not all(isinstance(item, bool | np.bool_) for item in items):
        return [_index("categorical_features", item, features) for item in items]
    if len(items) != features.columns:
        raise ValueError(f"categorical_features is a mask of {len(items)}, but X has {features.columns} columns")
    return np.flatnonzero(items)


def index_monotonic(given: Any, features: Matrix) -> Any:
    """Takes a direction for each column, or a dict of them by column number or name."""
    if not isinstance(given, Mapping):
        return given
    return {_index("monotonic_cst", column, features): direction for column, direction in given.items()} or None


def number_class_weights(given: Any, labels: Labels) -> Any:
    """Takes a dict by label.

    A fold may miss a rare class, so as in scikit-learn an unknown label is an error only if some class has no weight.
    """
    if not isinstance(given, Mapping):
        return given
    numbers = np.unique(labels.values)
    if not np.isfinite(numbers).all():
        return None  # the library says which label is at fault
    classes = decode_classes(numbers, labels.type, labels.class_names).tolist()
    weights = {label.decode() if isinstance(label, bytes) else label: weight for label, weight in given.items()}
    known = {
        int(number): weights.pop(label) for number, label in zip(numbers, classes, strict=True) if label in weights
    }
    if weights and len(known) < len(classes):
        raise ValueError(f"class_weight names {list(weights)!r:.200}, but the classes in y are {classes!r:.200}")
    return known or None


def _index(parameter: str, column: Any, features: Matrix) -> Any:
    if not isinstance(column, str):
        return column
    if column not in features.names:
        reason = "no column of that name" if features.names else "no column names"
        raise ValueError(f"{parameter} names the column {str(column)!r}, but X has {reason}")
    return features.names.index(column)
