"""However the same numbers are held, and however many threads read them, the model is the same."""

import tracemalloc

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import libtree as lt
from support import ESTIMATORS, model_bytes, small, table


def unaligned(X):
    records = np.zeros(X.shape, [("padding", np.uint8), ("value", X.dtype)])
    records["value"] = X
    return records["value"]


def with_unsorted_duplicates(X):
    rows, columns = X.shape
    halves = np.hstack([X[:, ::-1], X[:, ::-1]]) / 2
    indices = np.tile(np.arange(columns)[::-1], 2 * rows)
    return scipy.sparse.csr_array((halves.ravel(), indices, np.arange(rows + 1) * 2 * columns), shape=X.shape)


LAYOUTS = {
    "float64": lambda X: X.astype(np.float64),
    "columns": np.asfortranarray,
    "reversed": lambda X: X[::-1, ::-1].copy()[::-1, ::-1],
    "spaced": lambda X: X.repeat(2, axis=0).repeat(3, axis=1)[::2, ::3],
    "big-endian": lambda X: X.astype(">f4"),
    "unaligned": unaligned,
    "lists": np.ndarray.tolist,
    "objects": lambda X: np.where(np.isnan(X), None, X),
    "masked": lambda X: np.ma.array(np.nan_to_num(X, nan=9), mask=np.isnan(X)),
    "csr": scipy.sparse.csr_matrix,
    "csc": scipy.sparse.csc_array,
    "coo": scipy.sparse.coo_array,
    "bsr": scipy.sparse.bsr_array,
    "dok": scipy.sparse.dok_array,
    "lil": scipy.sparse.lil_matrix,
    "duplicates": with_unsorted_duplicates,
}


@pytest.mark.parametrize("layout", LAYOUTS)
@given(kind=st.sampled_from(ESTIMATORS), rows=st.integers(30, 400), seed=st.integers(0, 999))
def test_layout_does_not_matter(layout, kind, rows, seed):
    estimator = small(kind, max_depth=4, categorical_features=[4])
    X, y = table(estimator, rows, seed)
    X[:, 4] = np.abs(X[:, 4] * 3).round()
    X[X > 1.5] = 0
    X[X < -1.5] = np.nan
    other = LAYOUTS[layout](X)
    assert model_bytes(estimator, other, y) == model_bytes(estimator, X, y)
    np.testing.assert_array_equal(estimator.apply(other), estimator.apply(X))


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_threads_do_not_matter(kind):
    X, y = table(kind(), rows=20_000)
    weights = np.random.default_rng(0).uniform(size=len(y))
    assert len({model_bytes(small(kind, max_depth=6, n_jobs=n), X, y, weights) for n in (1, 2, 5, -1, None)}) == 1


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int16, np.float16, np.int32, np.uint32, np.int64, np.longdouble])
def test_other_types_lose_nothing(dtype):
    high = min(np.iinfo(dtype).max, 2**52) if np.issubdtype(dtype, np.integer) else 1
    X = np.array([[high - 1], [high]], dtype)
    np.testing.assert_array_equal(lt.DecisionTreeClassifier().fit(X, [0, 1]).predict(X), [0, 1])


@pytest.mark.parametrize("layout", ["float64", "columns", "reversed", "spaced"])
def test_floats_are_read_in_place(layout):
    tree = lt.DecisionTreeRegressor(max_depth=2)
    X, y = table(tree, rows=100_000)
    X = LAYOUTS[layout](X)
    X.flags.writeable = y.flags.writeable = False
    tree.fit(X[:10], y[:10])
    tracemalloc.start()
    try:
        tree.fit(X, y)
        assert tracemalloc.get_traced_memory()[1] < y.nbytes / 10
        tree.predict(X)
        assert tracemalloc.get_traced_memory()[1] < y.nbytes * 1.1
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("kind", ESTIMATORS)
@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "dia"])
def test_sparse_tables_are_never_made_dense(kind, layout):
    """As bytes, this one would take 40 GB."""
    rows = 200_000
    X = scipy.sparse.eye_array(rows, format=layout)
    y = np.arange(rows) == 5
    params = {"n_estimators": 2} if hasattr(kind(), "n_estimators") else {}
    assert kind(max_depth=2, **params).fit(X, y).predict(X).shape == (rows,)
