"""Lets code written for pyspark keep passing its SparkContext."""

import functools
import os
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


def ignores_context(method: Callable[..., T]) -> Callable[..., T]:
    """Makes a method whose first argument is a path accept, and drop, an `sc` before it."""

    @functools.wraps(method)
    def wrapper(owner: Any, /, *arguments: Any, sc: Any = None, **keywords: Any) -> T:
        if arguments and not isinstance(arguments[0], str | bytes | os.PathLike):
            arguments = arguments[1:]
        return method(owner, *arguments, **keywords)

    return wrapper
