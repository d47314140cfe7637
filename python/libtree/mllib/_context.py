"""Lets code written for pyspark keep passing its SparkContext and its RDDs. pyspark itself is never imported."""

import functools
import os
import sys
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


def accepts_context(method: Callable[..., T]) -> Callable[..., T]:
    """Lets a method whose first argument is a path take its keyword `sc` before that, as pyspark's do."""

    @functools.wraps(method)
    def wrapper(owner: Any, /, *arguments: Any, **keywords: Any) -> T:
        if arguments and not isinstance(arguments[0], str | bytes | os.PathLike):
            return method(owner, *arguments[1:], sc=arguments[0], **keywords)
        return method(owner, *arguments, **keywords)

    return wrapper


def is_rdd(candidate: Any) -> bool:
    # Nothing can be an RDD before pyspark is imported.
    return isinstance(candidate, getattr(sys.modules.get("pyspark"), "RDD", ()))
