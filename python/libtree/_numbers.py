"""Turns what users pass as numbers into the arrays that the library reads."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def as_array(name: str, given: Any) -> NDArray[Any]:
    """Like np.asarray, but a masked cell becomes NaN and a failure names the argument."""
    if type(given) is not np.ndarray and isinstance(given, np.ma.MaskedArray):
        cells = given.data.astype(object) if given.dtype.kind in "SUT" else given.data
        return np.where(np.ma.getmaskarray(given), np.nan, cells)
    try:
        array = np.asarray(given)
    except ValueError as failure:
        raise ValueError(f"{name} is not a rectangular array: {failure}") from None
    if array.ndim == 0 and not np.isscalar(given):
        raise TypeError(f"{name} must be an array or a list, not {type(given).__name__}")
    if array.dtype.kind == "U" and isinstance(given, list | tuple) and not all(isinstance(cell, str) for cell in given):
        return np.array(given, object)  # numpy has made text of the numbers, NaN too
    return array


def as_floats(name: str, given: Any) -> NDArray[Any]:
    """The array itself if the library can read it in place, or else a copy in the narrowest float that holds it."""
    array = as_array(name, given)
    if array.dtype.kind == "c":
        raise ValueError(f"Complex data not supported: {name} must hold real numbers")
    if array.dtype.kind in "OSUT":
        return _parse(name, array)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold numbers, not {array.dtype}")
    dtype = np.float32 if np.can_cast(array.dtype, np.float32) else np.float64
    return array.astype(dtype, copy=not array.flags.aligned)


def as_vector(name: str, given: Any) -> NDArray[np.float64]:
    """One float64 for each row, without a copy if they are that already."""
    array = as_floats(name, given)
    check_one_dimension(name, array)
    return np.ascontiguousarray(array, np.float64)


def check_one_dimension(name: str, array: NDArray[Any]) -> None:
    if array.ndim != 1:
        raise ValueError(f"{name} must have 1 dimension, with a value for each row, but has the shape {array.shape}")


def _parse(name: str, array: NDArray[Any]) -> NDArray[np.float64]:
    try:
        return array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        for place, cell in np.ndenumerate(array.astype(object)):
            _check_number(f"{name}{list(place)}", cell)
        raise


def _check_number(name: str, cell: Any) -> None:
    try:
        float(np.nan if cell is None else cell)
    except (TypeError, ValueError, OverflowError) as failure:
        kind = TypeError if isinstance(failure, TypeError) else ValueError
        raise kind(f"{name} is {cell!r}, but must be a number: {failure}") from None
