"""Hands Python callables to the library as the plug-ins of one fit."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from libtree._abi import new_struct
from libtree._ffi import ffi


class Round(NamedTuple):
    """What a callback is told. The scores are NaN unless boosting has validation rows; higher is better."""

    done: int
    total: int
    train_score: float
    validation_score: float


Loss: TypeAlias = Callable[[NDArray[Any], NDArray[np.float64]], tuple[Any, Any]]
Metric: TypeAlias = Callable[[NDArray[Any], NDArray[np.float64]], float]
Callback: TypeAlias = Callable[[Round], bool | None]


class Plugins:
    """A list of libtree_plugin. The callables get copies of the library's arrays, which they may keep or change."""

    def __init__(
        self, loss: Loss | None = None, metric: Metric | None = None, callbacks: Sequence[Callback] = ()
    ) -> None:
        self._failures: list[BaseException] = []
        self._functions: list[Any] = []
        self._structs = [self._plugin("callback", _call_back, callback) for callback in callbacks]
        if loss is not None:
            self._structs.append(self._plugin("loss", _differentiate, loss))
        if metric is not None:
            self._structs.append(self._plugin("metric", _score, metric))
        self.pointer = ffi.new("libtree_plugin *[]", self._structs)
        self.count = len(self._structs)

    @contextmanager
    def reraising(self) -> Iterator[None]:
        """Raises a callable's own exception, which cannot cross the library, in place of the library's error."""
        try:
            yield
        except RuntimeError:
            if not self._failures:
                raise
        if self._failures:
            raise self._failures.pop()

    def _plugin(self, field: str, adapter: Callable[..., None], function: Callable[..., Any]) -> Any:
        failures = self._failures

        def guarded(_context: Any, *arguments: Any) -> int:
            try:
                adapter(function, *arguments)
            except BaseException as failure:
                failures.append(failure)
                return 1
            return 0

        plugin = new_struct("libtree_plugin")
        self._functions.append(ffi.callback(ffi.typeof(getattr(plugin, field)), guarded, error=1))
        setattr(plugin, field, self._functions[-1])
        return plugin


def take_callables(params: Mapping[str, Any]) -> tuple[Plugins, dict[str, Any]]:
    """Separates the callables among the parameters from the rest, which the library reads as text."""
    rest = dict(params)
    loss, metric = (rest.pop(name) if callable(rest.get(name)) else None for name in ("loss", "scoring"))
    given = rest.pop("callbacks", None) or []
    callbacks = given if isinstance(given, list | tuple) else [given]
    if names := [callback for callback in callbacks if not callable(callback)]:
        rest["callbacks"] = names
    return Plugins(loss, metric, list(filter(callable, callbacks))), rest


def _differentiate(loss: Loss, rows: Any, gradients: Any, hessians: Any) -> None:
    shape = (rows.rows,) if rows.width == 1 else (rows.rows, rows.width)
    answer = loss(_labels(rows), _view(rows.scores, shape).copy())
    if not isinstance(answer, tuple | list) or len(answer) != 2:
        raise TypeError(f"loss must return the pair (gradient, hessian), not {type(answer).__name__}")
    for name, values, dst in zip(("gradient", "hessian"), answer, (gradients, hessians), strict=True):
        if np.shape(values) not in (shape, ()):
            raise ValueError(f"loss returned a {name} of the shape {np.shape(values)}, but the scores have {shape}")
        _view(dst, shape)[...] = values


def _score(metric: Metric, rows: Any, dst: Any) -> None:
    labels, predictions = _labels(rows), _view(rows.scores, (rows.rows, rows.width))
    if rows.width <= 2:
        predictions = predictions[:, -1]
    counted = _view(rows.weights, (rows.rows,)) > 0 if rows.weights else slice(None)
    score = metric(labels[counted], np.array(predictions[counted]))
    try:
        dst[0] = float(score)
    except (TypeError, ValueError):
        raise TypeError(f"scoring must return one number, not {score!r:.80}") from None


def _call_back(callback: Callback, info: Any, stop: Any) -> None:
    stop[0] = bool(callback(Round(info.done, info.total, info.train_score, info.validation_score)))


def _labels(rows: Any) -> NDArray[Any]:
    return _view(rows.labels, (rows.rows,)).astype(np.intp if rows.classes else np.float64)


def _view(first: Any, shape: tuple[int, ...]) -> NDArray[np.float64]:
    return np.ndarray(shape, np.float64, ffi.buffer(first, int(np.prod(shape)) * ffi.sizeof("double")))
