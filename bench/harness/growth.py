"""Shows how libtree's fit grows with rows, sparse columns and threads. Every fit has a fresh process."""

import argparse
import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

import harness
from harness import THREADS, memory
from harness.runner import confine
from harness.tables import Table

DENSE_COLUMNS = 40
SPARSE_ROWS, ROW_ENTRIES = 100_000, 60


class Cost(NamedTuple):
    seconds: float
    extra_mb: float
    input_mb: float


@dataclass(frozen=True)
class Fit:
    make: Callable[[int], tuple[Any, Any, int]]  # the table, its labels and its bytes
    size: int
    threads: int = THREADS
    forest: bool = False

    def measure(self) -> Cost:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            return process.submit(self._measure_here).result()

    def _measure_here(self) -> Cost:
        import libtree as lt

        X, y, input_bytes = self.make(self.size)
        estimator: Any = lt.GradientBoostingClassifier(n_estimators=30, n_jobs=self.threads)
        if self.forest:
            estimator = lt.RandomForestClassifier(n_estimators=10, max_depth=16, n_jobs=self.threads)
        estimator.fit(X[:1000], y[:1000])
        baseline, start = memory.reset_peak(), time.perf_counter()
        estimator.fit(X, y)
        return Cost(time.perf_counter() - start, memory.peak_mb() - baseline, input_bytes / 1e6)


def _dense(rows: int) -> tuple[Any, Any, int]:
    random = np.random.default_rng(0)
    X = random.standard_normal((rows, DENSE_COLUMNS), dtype=np.float32)
    signal = X[:, :10] @ np.linspace(1, 0.1, 10, dtype=np.float32) + X[:, 10] * X[:, 11]
    return X, signal > random.standard_normal(rows, dtype=np.float32), X.nbytes


def _sparse(columns: int) -> tuple[Any, Any, int]:
    """Some columns are far commoner than others, as words are."""
    from scipy.sparse import coo_array

    random = np.random.default_rng(0)
    entries = SPARSE_ROWS * ROW_ENTRIES
    places = np.repeat(np.arange(SPARSE_ROWS), ROW_ENTRIES), (columns * random.random(entries) ** 4).astype(int)
    X = coo_array((random.random(entries, dtype=np.float32), places), (SPARSE_ROWS, columns)).tocsr()
    signal = X @ random.standard_normal(columns)
    return X, signal > np.median(signal), X.data.nbytes + X.indices.nbytes + X.indptr.nbytes


def _row(what: str, figure: str, target: str, met: bool) -> list[str]:
    return [what, figure, target, "met" if met else "missed"]


def _ratio(what: str, before: Cost, after: Cost, most: float) -> list[str]:
    ratio = after.seconds / before.seconds
    return _row(what, f"{before.seconds:.2f} s to {after.seconds:.2f} s: {ratio:.2f} times", f"< {most}", ratio < most)


def _threads(name: str, one: Cost, two: Cost) -> list[list[str]]:
    speedup = one.seconds / two.seconds
    serial = max(0.0, 2 / speedup - 1)  # by Amdahl's law, which also counts what the cores cost each other
    return [
        _row(f"{name}, speed of 2 threads over 1", f"{speedup:.2f} times", ">= 1.7", speedup >= 1.7),
        _row(f"{name}, serial share implied", f"{serial:.1%}", "< 5%", serial < 0.05),
    ]


def main() -> None:
    argparse.ArgumentParser(prog="bench/run.sh growth", description=__doc__).parse_args()
    confine()
    million, ten_million = Fit(_dense, 10**6).measure(), Fit(_dense, 10**7).measure()
    narrow, wide = Fit(_sparse, 10**5).measure(), Fit(_sparse, 10**6).measure()
    forests = [Fit(_dense, 10**6, threads, forest=True).measure() for threads in (1, 2)]
    most_mb = ten_million.input_mb
    rows = [
        _ratio("time, 1M to 10M rows", million, ten_million, 13),
        _row("memory, 10M rows", f"{ten_million.extra_mb:.0f} MB", f"< {most_mb:.0f}", ten_million.extra_mb < most_mb),
        _ratio("time, 100,000 to 1M sparse columns", narrow, wide, 3),
        _row("memory, 1M sparse columns", f"{wide.extra_mb:.0f} MB", "< 1000", wide.extra_mb < 1000),
        *_threads("boosting", Fit(_dense, 10**6, threads=1).measure(), million),
        *_threads("forest", *forests),
        _ratio("time, 2 to 64 threads asked for", million, Fit(_dense, 10**6, threads=64).measure(), 1.2),
    ]
    table = Table("Growth", ["what", "measured", "target", ""], rows)
    print(table.as_text())
    harness.WORK_FOLDER.mkdir(parents=True, exist_ok=True)
    (harness.WORK_FOLDER / "growth.md").write_text(table.as_markdown(), encoding="utf-8")


if __name__ == "__main__":
    main()
