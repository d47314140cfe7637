"""The six estimators learn, and behave as scikit-learn expects."""

import numpy as np
import pytest
from sklearn.base import clone, is_classifier
from sklearn.exceptions import DataConversionWarning, NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import libtree as lt
from support import CLASSIFIERS, ESTIMATORS, REGRESSORS, model_bytes, small, table


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_learns_at_the_defaults(kind):
    estimator = kind()
    assert estimator.fit(*table(estimator, rows=3000)) is estimator
    assert estimator.score(*table(estimator, seed=1)) > 0.88
    assert estimator.n_features_in_ == 5
    assert estimator.feature_importances_.sum() == pytest.approx(1)
    assert estimator.feature_importances_[3:].max() < estimator.feature_importances_[:3].min()


@pytest.mark.parametrize("kind", CLASSIFIERS)
def test_predicts_the_likeliest_class(kind):
    classifier = small(kind)
    X, y = table(classifier)
    probabilities = classifier.fit(X, y).predict_proba(X)
    np.testing.assert_allclose(probabilities.sum(axis=1), 1)
    np.testing.assert_array_equal(classifier.predict(X), classifier.classes_[probabilities.argmax(axis=1)])


def test_decision_function_comes_before_the_link():
    classifier = small(lt.GradientBoostingClassifier)
    X, y = table(classifier)
    odds = np.exp(classifier.fit(X, y).decision_function(X))
    np.testing.assert_allclose(classifier.predict_proba(X), odds / odds.sum(axis=1, keepdims=True))
    odds = np.exp(classifier.fit(X, y > 0).decision_function(X))
    np.testing.assert_allclose(classifier.predict_proba(X)[:, 1], odds / (1 + odds))


def test_a_leaf_predicts_the_mean_of_the_rows_applied_to_it():
    tree = lt.DecisionTreeRegressor(max_leaf_nodes=6)
    X, y = table(tree)
    leaves = tree.fit(X, y).apply(X)
    means = np.array([y[leaves == leaf].mean() for leaf in range(6)])
    np.testing.assert_allclose(tree.predict(X), means[leaves], atol=1e-6)
    assert lt.RandomForestRegressor(7).fit(X, y).apply(X).shape == (len(X), 7)


@pytest.mark.parametrize("kind", ESTIMATORS)
@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.int16])
def test_one_row_is_predicted_as_in_a_batch(kind, dtype):
    estimator = small(kind)
    X, y = table(estimator)
    estimator.fit(X, y)
    rows = np.asfortranarray(X[:20], dtype)
    for name in {"predict", "predict_proba", "decision_function", "apply"}.intersection(dir(estimator)):
        method = getattr(estimator, name)
        one_by_one = np.concatenate([method(rows[i : i + 1]) for i in range(len(rows))])
        np.testing.assert_array_equal(one_by_one, method(rows), strict=True)


@pytest.mark.parametrize("kind", CLASSIFIERS)
def test_categories_split_as_sets(kind):
    codes = np.random.default_rng(0).integers(20, size=(2000, 1))
    y = np.isin(codes[:, 0], [1, 4, 5, 9, 12, 16, 19])
    classifier = small(kind, max_depth=1, categorical_features=np.array([0])).fit(codes, y)
    assert classifier.score(codes, y) == 1
    np.testing.assert_array_equal(classifier.model_.categories(0), np.arange(20))
    np.testing.assert_array_equal(classifier.predict_proba([[77]]), classifier.predict_proba([[np.nan]]))


@pytest.mark.parametrize("kind", CLASSIFIERS)
@pytest.mark.parametrize("side", [False, True])
def test_missing_values_learn_their_side(kind, side):
    X = np.tile([0, 1, np.nan], 200).reshape(-1, 1)
    y = np.tile([False, True, side], 200)
    assert small(kind, max_depth=1).fit(X, y).score(X, y) == 1


@pytest.mark.parametrize("kind", REGRESSORS)
def test_weights_move_the_mean(kind):
    y = np.tile([0.0, 1.0], 2000)
    regressor = small(kind).fit(np.zeros((len(y), 1)), y, sample_weight=1 + 2 * y)
    assert regressor.predict([[0]])[0] == pytest.approx(0.75, abs=0.01)


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_works_in_a_search_over_a_pipeline(kind):
    pipeline = make_pipeline(StandardScaler(), small(kind))
    grid = {f"{kind.__name__.lower()}__max_depth": np.array([1, 6])}
    search = GridSearchCV(pipeline, grid, cv=2, error_score="raise").fit(*table(pipeline))
    assert search.best_estimator_[-1].max_depth == 6
    assert is_classifier(search) == (kind in CLASSIFIERS)


def test_a_clone_has_the_parameters_and_no_model():
    forest = lt.RandomForestClassifier(3, max_depth=2)
    X, y = table(forest)
    unfitted = clone(forest.fit(X, y))
    assert repr(unfitted) == "RandomForestClassifier(max_depth=2, n_estimators=3)"
    assert not hasattr(unfitted, "feature_importances_")
    with pytest.raises(NotFittedError, match="RandomForestClassifier is not fitted"):
        unfitted.predict(X)


def test_random_state_follows_scikit_learn():
    def forest_from(random_state):
        forest = lt.RandomForestRegressor(3, random_state=random_state)
        return forest.fit(*table(forest)).model_.toDebugString()

    assert forest_from(1) == forest_from(np.int64(1)) != forest_from(2)
    assert forest_from(np.random.RandomState(1)) == forest_from(np.random.RandomState(1))
    assert forest_from(None) != forest_from(None)


def test_a_column_of_labels_is_flattened_with_a_warning():
    tree = lt.DecisionTreeRegressor()
    X, y = table(tree)
    with pytest.warns(DataConversionWarning):
        assert model_bytes(tree, X, y[:, None]) == model_bytes(tree, X, y)
