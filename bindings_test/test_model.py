"""A Model describes itself, and survives files, bytes and pickles whole or not at all."""

import copy
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import libtree as lt
from support import ESTIMATORS, small, table


@pytest.fixture(scope="module")
def model():
    forest = lt.RandomForestClassifier(3, max_depth=2)
    return forest.fit(*table(forest)).model_


def test_describes_itself(model):
    assert (model.learner, model.task, model.rules) == ("random_forest", "classification", "native")
    assert (model.n_features, model.feature_names, model.classes.tolist()) == (5, (), [0, 1, 2])
    assert model.params["max_depth"] == "2"
    assert [tree.depth for tree in model.trees] == [2, 2, 2]
    assert model.toDebugString().startswith(repr(model))
    assert model.toDebugString().count("Predict") == sum(tree.nodes // 2 + 1 for tree in model.trees)


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_round_trips(kind, tmp_path):
    estimator = small(kind)
    X, y = table(estimator)
    model, path = estimator.fit(X, y).model_, tmp_path / "modèle.ltree"
    model.save(path)
    assert path.read_bytes() == model.to_bytes()
    pickled = pickle.dumps(estimator)
    assert model.to_bytes() in pickled
    assert b"libtree._" not in pickled
    copies = (
        lt.load(path),
        lt.Model.from_bytes(bytearray(path.read_bytes())),
        pickle.loads(pickled),
        copy.deepcopy(model),
    )
    for other in copies:
        np.testing.assert_array_equal(other.predict(X), estimator.predict(X), strict=True)


def test_save_overwrites_only_when_asked(model, tmp_path):
    path = tmp_path / "model.ltree"
    path.write_text("precious")
    with pytest.raises(FileExistsError, match=r"model\.ltree"):
        model.save(path)
    assert path.read_text() == "precious"
    model.save(str(path), overwrite=True)
    assert path.read_bytes() == model.to_bytes()
    assert list(tmp_path.iterdir()) == [path]


def test_file_trouble_raises_the_usual_errors(model, tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        lt.load(tmp_path / "absent")
    with pytest.raises(FileNotFoundError, match="absent"):
        model.save(tmp_path / "absent" / "model.ltree")
    with pytest.raises(ValueError, match="NUL"):
        model.save(tmp_path / "a\0b")
    assert not list(tmp_path.iterdir())


def test_every_cut_and_every_altered_byte_is_refused(model):
    data = model.to_bytes()
    for at in range(len(data)):
        for damaged in data[:at], data[:at] + bytes([data[at] ^ 1 << at % 8]) + data[at + 1 :]:
            with pytest.raises(ValueError, match="model"):
                lt.Model.from_bytes(damaged)


@given(st.binary(min_size=1))
def test_foreign_and_appended_bytes_are_refused(model, junk):
    for damaged in junk, model.to_bytes() + junk:
        with pytest.raises(ValueError, match="model"):
            lt.Model.from_bytes(damaged)


def test_a_damaged_file_is_named(model, tmp_path):
    (tmp_path / "cut.ltree").write_bytes(model.to_bytes()[:-1])
    with pytest.raises(ValueError, match=r"cut\.ltree: .*cut"):
        lt.load(tmp_path / "cut.ltree")


def test_no_rows_give_no_predictions(model):
    assert model.predict_proba(np.empty((0, 5))).shape == (0, 3)
