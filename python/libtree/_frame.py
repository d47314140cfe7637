"""Reads the columns of a data frame: pandas, polars, Arrow, or any other that narwhals knows."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from libtree._column import Column, read_categories, read_cells


def open_frame(X: Any) -> Any:
    """X as a narwhals frame, or None if it is no frame."""
    if isinstance(X, np.ndarray | list | tuple):
        return None
    import narwhals as nw

    arrow = sys.modules.get("pyarrow")
    if arrow is not None and isinstance(X, arrow.RecordBatch | arrow.RecordBatchReader):
        X = arrow.table(X)
    frame = nw.from_native(X, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        raise TypeError(f"X is a lazy frame ({type(X).__name__}); collect its rows first")
    return frame if isinstance(frame, nw.DataFrame) else None


def column_names(frame: Any) -> tuple[str, ...]:
    """The names, or nothing unless all are text, as in scikit-learn."""
    names = tuple(frame.columns)
    return names if all(isinstance(name, str) for name in names) else ()


def float_block(frame: Any) -> NDArray[Any] | None:
    """The one array behind a pandas frame of floats, if it has one. It may hold its cells row by row."""
    if not frame.implementation.is_pandas():
        return None
    native = frame.to_native()
    if set(native.dtypes) not in ({np.dtype(np.float32)}, {np.dtype(np.float64)}):
        return None
    first, last = (native.iloc[:, j].to_numpy().base for j in (0, -1))
    block = native.to_numpy() if first is last else None
    return block if block is not None and block.flags.aligned else None


def read_columns(frame: Any, wanted: Sequence[str] = ()) -> list[Column]:
    """The wanted columns, or else all, so that the library can say which are lacking or apply a formula to them."""
    names = column_names(frame)
    if wanted and set(wanted) <= set(names):
        return [_read_series(name, j, frame.get_column(name)) for j, name in enumerate(wanted)]
    columns = []
    for j, series in enumerate(frame.iter_columns()):
        try:
            columns.append(_read_series(names[j] if names else None, j, series))
        except (TypeError, ValueError):
            if not (wanted and names) or names[j] in wanted:
                raise
    return columns


def _read_series(name: str | None, index: int, series: Any) -> Column:
    import narwhals as nw

    dtype = series.dtype
    if dtype.is_nested():
        raise TypeError(f"column {name or index!r} of X holds {dtype}, but must hold numbers, texts or times")
    if dtype in (nw.String, nw.Categorical, nw.Enum):
        return read_categories(name, *_factorize(series))
    if dtype == nw.Decimal:  # the libraries' own casts do not all round to the nearest float
        return read_cells(name, index, np.array(series.to_list(), object))
    if dtype in (nw.Boolean, nw.Int128, nw.UInt128):
        series = series.cast(nw.Float32 if dtype == nw.Boolean else nw.Float64)
    return read_cells(name, index, series.to_numpy())


def _factorize(series: Any) -> tuple[NDArray[Any], list[Any]]:
    """Codes and the values that they stand for. narwhals has no call for it, so each library does it its own way."""
    native = series.to_native()
    if series.implementation.is_polars():
        import polars

        texts = native.cast(polars.String)
        distinct = texts.drop_nulls().unique()
        codes = texts.cast(polars.Enum(distinct)).to_physical().cast(polars.Int32)
        return codes.fill_null(-1).to_numpy(), distinct.to_list()
    if series.implementation.is_pyarrow():
        encoded = native.dictionary_encode().combine_chunks()
        return encoded.indices.cast("int32").fill_null(-1).to_numpy(), encoded.dictionary.to_pylist()
    codes, distinct = native.factorize()
    return codes, distinct.tolist()
