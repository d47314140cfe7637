"""Bad input raises an error that names it."""

import numpy as np
import pytest
import scipy.sparse

import libtree as lt
from support import CLASSIFIERS, ESTIMATORS, small

X = np.arange(24.0).reshape(8, 3)
Y = np.arange(8.0) % 2


def changed(array, place, value):
    array = array.astype(type(value) if isinstance(value, float) else object)
    array[place] = value
    return array


@pytest.mark.parametrize("kind", ESTIMATORS)
@pytest.mark.parametrize(
    ("fault", "error", "message"),
    [
        ({"X": X[:, 0]}, ValueError, r"X must have 2 dimensions.*\(8,\)"),
        ({"X": X[..., None]}, ValueError, r"X must have 2 dimensions.*\(8, 3, 1\)"),
        ({"X": [[1, 2], [3]]}, ValueError, "X is not a rectangular array"),
        ({"X": None}, TypeError, "X must be an array or a list, not NoneType"),
        ({"X": X * 1j}, ValueError, "X must hold real numbers"),
        ({"X": X.view([("value", float)])}, TypeError, "X must hold numbers, not"),
        ({"X": changed(X, (5, 1), {})}, TypeError, r"X\[5, 1\] is \{\}"),
        ({"X": X[:0], "y": Y[:0]}, ValueError, "no rows|0 rows"),
        ({"X": X[:, :0]}, ValueError, "0 feature"),
        ({"y": None}, ValueError, "y is None"),
        ({"y": Y[:7]}, ValueError, "7 labels.*8 rows|8 rows.*7 labels"),
        ({"y": X}, ValueError, r"y must have 1 dimension.*\(8, 3\)"),
        ({"y": changed(Y, 6, np.nan)}, ValueError, "label.*row 6.*NaN"),
        ({"y": changed(Y, 6, -np.inf)}, ValueError, "label.*row 6.*-Inf"),
        ({"y": changed(Y, 6, None)}, ValueError, "label.*row 6"),
        ({"sample_weight": changed(Y, 3, -1.0)}, ValueError, "weight.*row 3.*-1"),
        ({"sample_weight": changed(Y, 3, np.nan)}, ValueError, "weight.*row 3.*NaN"),
        ({"sample_weight": 0 * Y}, ValueError, "weight.*(zero|0)"),
        ({"sample_weight": Y[:7]}, ValueError, "7 weights"),
        ({"sample_weight": []}, ValueError, "0 weights"),
        ({"sample_weight": X}, ValueError, "sample_weight must have 1 dimension"),
    ],
)
def test_bad_data(kind, fault, error, message):
    with pytest.raises(error, match=message):
        kind().fit(**{"X": X, "y": Y, **fault})


@pytest.mark.parametrize("kind", CLASSIFIERS)
@pytest.mark.parametrize(
    ("y", "message"),
    [
        (changed(Y, 2, 0.5), r"row 2 is 0\.5.*continuous"),
        (["a", "b", np.nan, *"ababa"], "row 2 is nan"),
        ([0, 2**70] * 4, "64 bits"),
        (["a\0b", *"abababa"], "NUL"),
    ],
)
def test_bad_class_labels(kind, y, message):
    with pytest.raises(ValueError, match=message):
        kind().fit(X, y)


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        (lt.DecisionTreeClassifier, "criterion", "squared_error"),
        (lt.DecisionTreeClassifier, "max_depth", -1),
        (lt.DecisionTreeClassifier, "max_depth", 2.5),
        (lt.DecisionTreeClassifier, "max_depth", True),
        (lt.DecisionTreeClassifier, "max_depth", 10**30),
        (lt.DecisionTreeClassifier, "max_leaf_nodes", 1),
        (lt.DecisionTreeRegressor, "min_samples_leaf", 0),
        (lt.DecisionTreeRegressor, "min_impurity_decrease", -0.1),
        (lt.DecisionTreeRegressor, "max_bins", 1),
        (lt.DecisionTreeRegressor, "categorical_features", [3]),
        (lt.DecisionTreeRegressor, "categorical_features", [True, False]),
        (lt.RandomForestClassifier, "n_estimators", 0),
        (lt.RandomForestClassifier, "n_estimators", None),
        (lt.RandomForestClassifier, "max_features", "most"),
        (lt.RandomForestRegressor, "max_features", 1.5),
        (lt.RandomForestRegressor, "max_samples", 0.0),
        (lt.RandomForestRegressor, "bootstrap", "maybe"),
        (lt.GradientBoostingClassifier, "loss", "hinge"),
        (lt.GradientBoostingClassifier, "learning_rate", 0),
        (lt.GradientBoostingRegressor, "learning_rate", np.nan),
        (lt.GradientBoostingRegressor, "l2_regularization", -1),
    ],
)
def test_bad_parameter(kind, name, value):
    with pytest.raises(ValueError, match=name):
        kind(**{name: value}).fit(X, Y)


def test_unknown_parameter_and_wrong_type():
    with pytest.raises(TypeError, match="depth"):
        lt.DecisionTreeClassifier(depth=3)
    with pytest.raises(ValueError, match="depth"):
        lt.DecisionTreeClassifier().set_params(depth=3)
    with pytest.raises(TypeError, match="max_depth cannot take <built-in function len>"):
        lt.DecisionTreeClassifier(max_depth=len).fit(X, Y)


@pytest.mark.parametrize("kind", ESTIMATORS)
@pytest.mark.parametrize("rows", [X[:, :2], X[:1, :2], scipy.sparse.csr_array(X[:, :2])])
def test_wrong_width_at_predict_time(kind, rows):
    estimator = small(kind).fit(X, Y)
    with pytest.raises(ValueError, match=r"\b2\b.*\b3\b|\b3\b.*\b2\b"):
        estimator.predict(rows)
    assert estimator.predict(X).shape == Y.shape


def test_misused_model():
    model = lt.DecisionTreeRegressor().fit(X, Y).model_
    with pytest.raises(ValueError, match="probabilities"):
        model.predict_proba(X[:1])
    with pytest.raises(ValueError, match="no feature 3"):
        model.categories(3)
    with pytest.raises(TypeError, match="n_jobs is 'all'"):
        model.predict(X, n_jobs="all")
    with pytest.raises(TypeError, match="must be bytes"):
        lt.Model.from_bytes("model.ltree")
    with pytest.raises(TypeError, match=r"libtree\.load"):
        lt.Model("model.ltree")
