"""The measurements, which are the same for every library. This runs in the library's own process."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from harness import THREADS, load, memory
from harness.adapters import Adapter, Predict
from harness.datasets import Matrix
from harness.jobs import Job
from harness.libraries import Library
from harness.results import Result, Status

WARM_UP_TREES = 3

# A call is repeated until it has run this often, or for this long in all.
FIT_REPEATS, FIT_SECONDS = 5, 2.0
BATCH_REPEATS, BATCH_SECONDS = 10, 0.5
ROW_REPEATS, ROW_SECONDS = 2_000, 0.2


@dataclass(frozen=True)
class FitStarted:
    baseline_mb: float


@dataclass(frozen=True)
class FitEnded:
    pass


def measure(job: Job, library: Library, rows: int | None, notify: Callable[[FitStarted | FitEnded], None]) -> Result:
    """Runs the job, or with `rows` its first rows only. The first full fit is announced, so that it can be stopped."""
    adapter_type = library.load_adapter()
    train, test = (part.head(rows) for part in job.data.load())
    adapter_type(replace(job, trees=min(job.trees, WARM_UP_TREES)), train.head(adapter_type.warm_up_rows)).fit()
    adapter = adapter_type(job, train)

    baseline_mb = memory.reset_peak()
    notify(FitStarted(baseline_mb))
    watch = load.Watch()
    first_seconds, model = _timed(adapter.fit)
    extra_mb = memory.peak_mb() - baseline_mb
    notify(FitEnded())
    fit_seconds = _least_time(adapter.fit, first_seconds, FIT_REPEATS, FIT_SECONDS)
    disturbed = watch.disturbed()

    predict = adapter.predictor(model, THREADS)
    predict(test.X[:1])  # some libraries compile their model on first use
    first_seconds, predicted = _timed(partial(predict, test.X))
    quality = job.data.metric.score(test.y, np.asarray(predicted))
    result = Result(library.name, Status.DONE, fit_seconds=fit_seconds, quality=quality)
    if not adapter.in_process:
        return result
    return replace(
        result,
        extra_mb=extra_mb,
        disturbed=disturbed,
        batch_ms=1e3 * _least_time(partial(predict, test.X), first_seconds, BATCH_REPEATS, BATCH_SECONDS),
        row_us=1e6 * _row_seconds(adapter, model, test.X),
    )


def _timed(call: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    value = call()
    return time.perf_counter() - start, value


def _least_time(call: Callable[[], Any], first: float, repeats: int, budget: float) -> float:
    """Other work on the machine can only add time, so the least is the best estimate."""
    times = [first]
    while len(times) < repeats and sum(times) < budget:
        times.append(_timed(call)[0])
    return min(times)


def _row_seconds(adapter: Adapter, model: Any, X: Matrix) -> float:
    """Threads help some libraries with a single row and hinder others, so each gets the better of the two."""
    return min(_median_row_time(adapter.predictor(model, threads), X) for threads in (THREADS, 1))


def _median_row_time(predict: Predict, X: Matrix) -> float:
    predict(X[-1:])
    deadline = time.perf_counter() + ROW_SECONDS
    times = []
    for row in X[:ROW_REPEATS, np.newaxis]:
        start = time.perf_counter()
        predict(row)
        end = time.perf_counter()
        times.append(end - start)
        if end > deadline:
            break
    return statistics.median(times)
