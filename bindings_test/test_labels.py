"""Class labels come back in their own type, and a regression label's unit does not matter."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import libtree as lt
from support import CLASSIFIERS, REGRESSORS, small, table


@pytest.mark.parametrize("kind", CLASSIFIERS)
@pytest.mark.parametrize(
    ("classes", "loaded_dtype"),
    [
        (np.array([-5, 0, 7], np.int8), np.int64),
        (np.array([2**62, 2**62 + 1]), np.int64),
        (np.array([3, 2**64 - 1], np.uint64), np.uint64),
        (np.array([1, 2], object), np.int64),
        (np.array([False, True]), bool),
        (np.array([-1, 1], np.float32), np.float64),
        (np.array(["", "10", "9", "ñu"]), "U2"),
        (np.array(["no", "yes"], object), "U3"),
    ],
    ids=str,
)
def test_labels_keep_their_type(kind, classes, loaded_dtype):
    codes = np.arange(200)[::-1] % len(classes)
    X, y = codes.reshape(-1, 1), classes[codes]
    classifier = small(kind).fit(X, y)
    np.testing.assert_array_equal(classifier.classes_, classes, strict=True)
    np.testing.assert_array_equal(classifier.predict(X), y, strict=True)
    loaded = lt.Model.from_bytes(classifier.model_.to_bytes())
    np.testing.assert_array_equal(loaded.predict(X), y.astype(loaded_dtype), strict=True)


@given(st.lists(st.text(st.characters(min_codepoint=1, codec="utf-8")), min_size=2, max_size=8, unique=True))
def test_any_text_is_a_label(texts):
    X = np.arange(len(texts)).reshape(-1, 1)
    assert lt.DecisionTreeClassifier().fit(X, texts).model_.predict(X).tolist() == texts


@pytest.mark.parametrize("kind", REGRESSORS)
@pytest.mark.parametrize(("scale", "offset"), [(1e-9, 0), (1e15, 0), (1, 3e10)])
def test_the_unit_does_not_matter(kind, scale, offset):
    regressor = small(kind)
    (X, y), (X_test, y_test) = table(regressor, rows=2000), table(regressor, seed=1)
    plain = regressor.fit(X, y).score(X_test, y_test)
    converted = regressor.fit(X, y * scale + offset).score(X_test, y_test * scale + offset)
    assert converted == pytest.approx(plain, abs=0.003)
