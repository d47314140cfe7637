"""Fits one library to one table."""

import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from harness.datasets import DENSE
from harness.defaults.contenders import BOOSTING, FORESTS
from harness.defaults.real_tables import Part, RealTable

LEAST_PROBABILITY = 1e-4  # a forest can give a class no votes at all


class Outcome(NamedTuple):
    loss: float
    seconds: float


def run(library: str, table: RealTable, folder: Path, seed: int, threads: int) -> Outcome:
    return _fit_and_score(library, table.classify, *table.split(folder, seed), threads)


def run_large(library: str, threads: int) -> Outcome:
    train, test = (Part(pd.DataFrame(rows.X).add_prefix("x"), rows.y) for rows in DENSE.load())
    return _fit_and_score(library, True, train, test, threads)


def _fit_and_score(library: str, classify: bool, train: Part, test: Part, threads: int) -> Outcome:
    estimator, prepare = (BOOSTING | FORESTS)[library](classify, train.X, threads)
    X = prepare(train.X)
    start = time.perf_counter()
    estimator.fit(X, train.y)
    seconds = time.perf_counter() - start
    if not classify:
        return Outcome(float(np.sqrt(np.mean((estimator.predict(prepare(test.X)) - test.y) ** 2))), seconds)
    probabilities = estimator.predict_proba(prepare(test.X))[np.arange(len(test.y)), test.y]
    least = LEAST_PROBABILITY if library in FORESTS else 1e-15
    return Outcome(float(-np.mean(np.log(np.maximum(probabilities, least)))), seconds)
