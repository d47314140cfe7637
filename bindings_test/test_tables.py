"""Any table is taken as it is, and gives one model whichever library holds it."""

import datetime as dt
import tracemalloc
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import libtree as lt
from support import ESTIMATORS, model_bytes, small

ROWS = 400
START = dt.datetime(2024, 2, 28, 23)
CITIES = ["Oslo", "Århus", "東京", "", "Lima"]

# Each makes a cell of a whole number from 0 to 4.
CELLS = {
    "float": lambda i: i / 3,
    "integer": lambda i: 1_700_000_000_001 + i,
    "boolean": lambda i: i % 2 == 0,
    "text": lambda i: CITIES[i],
    "decimal": lambda i: Decimal(i * 7) / 100,
    "date": lambda i: START.date() + dt.timedelta(days=i),
    "instant": lambda i: START + dt.timedelta(milliseconds=i),
    "zoned": lambda i: (START + dt.timedelta(hours=i)).replace(tzinfo=dt.timezone(dt.timedelta(hours=2))),
    "time": lambda i: dt.time(i, 30),
    "duration": lambda i: dt.timedelta(seconds=i - 2),
    "empty": lambda i: None,
}


def in_pieces(table):
    return pa.concat_tables([table.slice(0, 7), table.slice(7)])


LIBRARIES = {
    "pandas": pd.DataFrame,
    "pandas objects": lambda columns: pd.DataFrame(columns, dtype=object),
    "pandas nullable": lambda columns: pd.DataFrame(columns).convert_dtypes(),
    "pandas on Arrow": lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": pl.DataFrame,
    "polars from Arrow": lambda columns: pl.from_arrow(in_pieces(pa.table(columns)), rechunk=False),
    "Arrow": lambda columns: in_pieces(pa.table(columns)),
    "Arrow from polars": lambda columns: pa.table(pl.DataFrame(columns)),
    "Arrow batch": pa.record_batch,
}


def mixed_table():
    """Columns of every type, with gaps, and labels that depend on them all."""
    draws = np.random.default_rng(0).integers(6, size=(len(CELLS), ROWS))
    columns = {
        name: [None if i == 5 else cell(i) for i in draw.tolist()]
        for (name, cell), draw in zip(CELLS.items(), draws, strict=True)
    }
    return columns, (draws[:-1] % 2).sum(axis=0) // 2


def tree_bytes(X, y):
    return model_bytes(lt.DecisionTreeRegressor(), X, y)


@pytest.mark.parametrize("library", LIBRARIES)
def test_every_library_gives_one_model(library):
    columns, y = mixed_table()
    expected = lt.DecisionTreeRegressor().fit(pa.table(columns), y)
    assert (expected.feature_importances_[:-1] > 0).all()
    frame = LIBRARIES[library](columns)
    assert tree_bytes(frame, y) == expected.model_.to_bytes()
    np.testing.assert_array_equal(expected.predict(frame), y)


@pytest.mark.parametrize("holder", [list, lambda rows: np.array(rows, object)])
def test_rows_of_objects_give_that_model_too(holder):
    columns, y = mixed_table()
    rows = holder(list(zip(*columns.values(), strict=True)))
    named, unnamed = (lt.DecisionTreeRegressor().fit(X, y) for X in (pa.table(columns), rows))
    np.testing.assert_array_equal(named.apply(rows), unnamed.apply(pa.table(columns)))
    np.testing.assert_array_equal(named.feature_importances_, unnamed.feature_importances_)


@pytest.mark.parametrize("kind", ESTIMATORS)
@pytest.mark.parametrize("library", ["pandas", "polars", "Arrow batch"])
def test_a_lone_row_is_predicted_as_in_a_batch(kind, library):
    """A lone row has its own category codes, and its gaps have no type."""
    columns, y = mixed_table()
    estimator = small(kind).fit(pd.DataFrame(columns), y)
    rows = [LIBRARIES[library]({name: cells[i : i + 1] for name, cells in columns.items()}) for i in range(12)]
    one_by_one = np.concatenate([estimator.apply(row) for row in rows])
    np.testing.assert_array_equal(one_by_one, estimator.apply(pd.DataFrame(columns))[:12])


@pytest.mark.parametrize(
    "declare",
    [
        lambda cells: pd.DataFrame({"city": pd.Categorical(cells, ["unused", *CITIES])}),
        lambda cells: pd.DataFrame({"city": pd.Categorical(cells, CITIES[::-1], ordered=True)}),
        lambda cells: pl.DataFrame({"city": cells}, {"city": pl.Categorical}),
        lambda cells: pl.DataFrame({"city": cells}, {"city": pl.Enum([*CITIES[::-1], "unused"])}),
        lambda cells: pa.table(
            {"city": pa.chunked_array(pa.array(part).dictionary_encode() for part in (cells[:3], cells[3:]))}
        ),
        lambda cells: pa.table({"city": pa.array(cells).dictionary_encode(null_encoding="encode")}),
        lambda cells: pa.table({"city": pa.array(cells).dictionary_encode()}).to_pandas(types_mapper=pd.ArrowDtype),
    ],
)
def test_how_categories_are_declared_does_not_matter(declare):
    columns, y = mixed_table()
    assert tree_bytes(declare(columns["text"]), y) == tree_bytes(pa.table({"city": columns["text"]}), y)


def test_categories_that_are_numbers_are_their_texts():
    codes, y = [10, 2, None, 7] * 5, [0, 1, 2, 3] * 5
    frames = [
        pd.DataFrame({"code": pd.Categorical(codes)}),
        pd.DataFrame({"code": codes}).astype("category"),  # floats, for the gap
        pl.DataFrame({"code": codes}).cast(pl.String).cast(pl.Categorical),
        pa.table({"code": pa.array(codes).dictionary_encode()}),
    ]
    (saved,) = {tree_bytes(frame, y) for frame in frames}
    model = lt.Model.from_bytes(saved)
    assert sorted(model.category_names(0)) == ["10", "2", "7"]
    np.testing.assert_array_equal(model.predict(pd.DataFrame({"code": codes}, dtype=float)), y)


@pytest.mark.parametrize("kind", "Mm")
def test_the_time_unit_does_not_matter(kind):
    seconds = np.array([-86_400, 0, 1_700_000_001, 1_700_000_002, "NaT"], f"{kind}8[s]")
    y = np.arange(5)
    frames = [pd.DataFrame({"at": seconds.astype(f"{kind}8[{unit}]")}) for unit in ("s", "ms", "us", "ns")]
    assert (
        len({tree_bytes(hold(frame), y) for frame in frames for hold in (pd.DataFrame, pl.from_pandas, pa.table)}) == 1
    )
    np.testing.assert_array_equal(lt.DecisionTreeRegressor().fit(frames[3], y).predict(seconds[:, None]), y)


def test_a_period_is_its_start():
    months, y = pd.period_range("2024-01", periods=4, freq="M"), np.arange(4)
    assert tree_bytes(pd.DataFrame({"at": months}), y) == tree_bytes(pd.DataFrame({"at": months.start_time}), y)


def test_masked_text_is_missing():
    masked = np.ma.array([["a"], ["b"], ["c"]], mask=[[0], [1], [0]])
    assert tree_bytes(masked, [0, 1, 2]) == tree_bytes([["a"], [None], ["c"]], [0, 1, 2])


@pytest.mark.parametrize("library", LIBRARIES)
def test_time_stamps_are_not_rounded_beside_float32(library):
    stamps = 1_700_000_000_000 + np.arange(8)
    frame = LIBRARIES[library]({"noise": np.zeros(8, np.float32), "stamp": stamps})
    np.testing.assert_array_equal(lt.DecisionTreeRegressor().fit(frame, np.arange(8)).predict(frame), np.arange(8))


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_an_unseen_category_is_missing(kind):
    columns, y = mixed_table()
    estimator = small(kind).fit(pl.DataFrame({"city": columns["text"]}), y)
    unseen, gap = estimator.apply(pl.DataFrame({"city": ["Paris", None]}))
    np.testing.assert_array_equal(unseen, gap)


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_text_with_thousands_of_values(kind):
    draws = np.random.default_rng(0).integers(3000, size=40_000)
    X, y = pd.DataFrame({"user": np.char.add("user ", draws.astype(str))}), draws % 2
    assert kind().fit(X[:36_000], y[:36_000]).score(X[36_000:], y[36_000:]) > 0.9


@pytest.mark.parametrize("library", ["pandas", "polars", "Arrow"])
@pytest.mark.parametrize("names", [("float", "integer", "text"), ("float", "integer")])
def test_columns_are_matched_by_name(library, names):
    columns, y = mixed_table()
    make = LIBRARIES[library]
    training = make({name: columns[name] for name in names})
    tree = lt.DecisionTreeRegressor().fit(training, y)
    assert tuple(tree.feature_names_in_) == names
    shuffled = make({"lists": [[1]] * ROWS, **{name: columns[name] for name in reversed(names)}})
    np.testing.assert_array_equal(tree.predict(shuffled), tree.predict(training))
    with pytest.raises(ValueError, match=r"lacks.*integer"):
        tree.predict(make({"lists": [[1]] * ROWS, "float": columns["float"], "text": columns["text"]}))


def test_a_block_of_floats_is_matched_by_name_too():
    X = pd.DataFrame(np.random.default_rng(0).normal(size=(50, 3)), columns=list("abé"))
    tree = lt.DecisionTreeRegressor().fit(X, X.a)
    reversed_block = pd.DataFrame(X.to_numpy()[:, ::-1], columns=list("éba"))
    np.testing.assert_array_equal(tree.predict(reversed_block), tree.predict(X.to_numpy()))
    assert tree.model_.to_bytes() == tree_bytes(pl.from_pandas(X), X.a)
    assert not hasattr(tree.fit(pd.DataFrame(X.to_numpy()), X.a), "feature_names_in_")


@pytest.mark.parametrize(
    "hold",
    [
        lambda X: pd.DataFrame(X, columns=list("abcd"), copy=False),
        lambda X: pd.DataFrame(dict(zip("abcd", map(np.copy, X.T), strict=True)), copy=False),
        lambda X: pl.DataFrame(X, list("abcd")),
        lambda X: pa.table(list(X.T), list("abcd")),
    ],
)
def test_float_frames_are_read_in_place(hold):
    X = np.random.default_rng(0).normal(size=(100_000, 4)).astype(np.float32)
    frame, y = hold(X), X[:, 0].astype(np.float64)
    tree = lt.DecisionTreeRegressor(max_depth=2).fit(frame, y)
    tracemalloc.start()
    try:
        tree.fit(frame, y)
        assert tracemalloc.get_traced_memory()[1] < y.nbytes / 10
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "hold",
    [pd.Series, pd.Categorical, lambda y: pd.array(y, "string"), pl.Series, pa.array, lambda y: pa.chunked_array([y])],
)
def test_labels_come_from_any_library(hold):
    y = ["no", "yes", "no", "maybe"]
    X = np.arange(4)[:, None]
    assert lt.DecisionTreeClassifier().fit(X, hold(y)).predict(X).tolist() == y


@pytest.mark.parametrize(
    ("X", "error", "message"),
    [
        (pl.DataFrame({"tags": [[1], [2]]}), TypeError, "column 'tags' of X holds List"),
        (pd.DataFrame({"tags": [None, [2]]}), TypeError, r"X\[1, 'tags'\] is \[2\]"),
        (pd.DataFrame({"z": [1j, 2j]}), ValueError, "column 'z' of X must hold real numbers"),
        (pd.DataFrame([[1, "a"], [2, "b"]], columns=["twin", "twin"]), ValueError, "twin"),
        (pd.DataFrame({"text": ["a\0b", "c"]}), ValueError, "NUL"),
        ([["\ud800"], ["c"]], ValueError, "not valid Unicode"),
        (pd.DataFrame(index=[0, 1]), ValueError, "0 feature"),
        (pl.LazyFrame({"a": [1, 2]}), TypeError, "collect"),
        ([[1], [10**400]], ValueError, r"X\[1, 0\]"),
    ],
)
def test_bad_frames(X, error, message):
    with pytest.raises(error, match=message):
        lt.DecisionTreeRegressor().fit(X, [0, 1])


def test_text_where_training_had_numbers_is_refused():
    tree = lt.DecisionTreeRegressor().fit(pd.DataFrame({"age": [1, 2]}), [0, 1])
    with pytest.raises(ValueError, match=r"age.*old.*row 1"):
        tree.predict(pd.DataFrame({"age": ["1", "old"]}))
