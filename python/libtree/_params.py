"""Writes parameters as the text that the library reads. The library checks them."""

import operator
from collections.abc import Collection, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np


def encode_params(params: Mapping[str, Any]) -> list[str]:
    return [f"{name}={_encode(name, value)}" for name, value in params.items()]


def encode_threads(n_jobs: int | None) -> int:
    """The `threads` of a call that takes no parameters."""
    try:
        return 0 if n_jobs is None else min(max(operator.index(n_jobs), 0), 2**31 - 1)
    except TypeError:
        raise TypeError(f"n_jobs is {n_jobs!r}; it must be a whole number or None") from None


def _encode(name: str, value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return ",".join(f"{_encode_scalar(name, key)}:{_encode_scalar(name, item)}" for key, item in value.items())
    if isinstance(value, Collection) and not isinstance(value, str | bytes):
        return ",".join(_encode_scalar(name, item) for item in value)
    return _encode_scalar(name, value)


def _encode_scalar(name: str, value: Any) -> str:
    if value is None or isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, str):
        return value
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return repr(float(value))  # never looks like an integer: 1 is a count, 1.0 a share
    raise TypeError(f"{name} cannot take {value!r}, of type {type(value).__name__}")
