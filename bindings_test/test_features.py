"""What the native estimators do beyond a plain fit."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from sklearn.base import is_classifier
from sklearn.metrics import accuracy_score, r2_score

import libtree as lt
from support import CLASSIFIERS, ESTIMATORS, model_bytes, small, table

BOOSTING = [lt.GradientBoostingClassifier, lt.GradientBoostingRegressor]
FORESTS = [lt.RandomForestClassifier, lt.RandomForestRegressor]


def named(X):
    return pd.DataFrame(X, columns=list("abcde"))


def noisy_table(estimator, rows=600, seed=0):
    """Half of the labels are shuffled, so that boosting soon overfits."""
    X, y = table(estimator, rows, seed)
    y[::2] = np.random.default_rng(seed).permutation(y[::2])
    return X, np.array(["low", "middle", "top"])[y] if is_classifier(estimator) else y


def skewed_table(rows=4000):
    random = np.random.default_rng(0)
    X = random.integers(2, size=(rows, 1))
    return X, (1 + 4 * X[:, 0]) * random.exponential(size=rows)


@pytest.mark.parametrize(
    ("params", "statistic"),
    [
        ({"loss": "absolute_error"}, np.median),
        ({"loss": "quantile", "quantile": 0.9}, lambda y: np.quantile(y, 0.9)),
        ({"loss": "poisson"}, np.mean),
        ({"loss": "gamma"}, np.mean),
        ({"loss": "tweedie", "power": 1.3}, np.mean),
    ],
)
def test_each_loss_finds_its_statistic(params, statistic):
    X, y = skewed_table()
    predictions = lt.GradientBoostingRegressor(**params).fit(X, y).predict([[0], [1]])
    np.testing.assert_allclose(predictions, [statistic(y[X[:, 0] == group]) for group in (0, 1)], rtol=0.05)


def test_huber_shrugs_off_outliers():
    X, y = table(lt.GradientBoostingRegressor(), rows=2000)
    spoiled = np.where(np.arange(len(y)) % 50 == 0, 1e4, y)
    assert lt.GradientBoostingRegressor(loss="huber", alpha=0.8).fit(X, spoiled).score(X, y) > 0.9


@pytest.mark.parametrize("kind", BOOSTING)
def test_early_stopping_on_a_share(kind):
    estimator = kind(n_estimators=500, learning_rate=0.3, early_stopping=True, n_iter_no_change=5)
    estimator.fit(*noisy_table(estimator))
    assert estimator.n_iter_ < 100
    assert len(estimator.train_score_) == len(estimator.validation_score_) > estimator.n_iter_
    assert estimator.train_score_[-1] > estimator.train_score_[0]


@pytest.mark.parametrize("kind", BOOSTING)
def test_early_stopping_on_given_rows(kind):
    estimator = kind(n_estimators=500, learning_rate=0.3, n_iter_no_change=5)
    (X, y), (X_val, y_val) = noisy_table(estimator), noisy_table(estimator, seed=1)
    scores = estimator.fit(named(X), y, X_val=named(X_val), y_val=y_val).validation_score_
    assert estimator.n_iter_ == scores.argmax() < 100
    np.testing.assert_array_equal(lt.Model.from_bytes(estimator.model_.to_bytes()).history.validation, scores)

    estimator.fit(named(X), y, X_val=named(X_val)[list("edcba")], y_val=y_val)
    np.testing.assert_array_equal(estimator.validation_score_, scores)


def test_weights_choose_among_the_given_rows():
    """Those that are left lack the first class, which must not renumber the others."""
    classifier = small(lt.GradientBoostingClassifier)
    (X, y), (X_val, y_val) = noisy_table(classifier), noisy_table(classifier, seed=1)
    kept = y_val != "low"
    weighted = classifier.fit(X, y, X_val=X_val, y_val=y_val, sample_weight_val=kept).validation_score_
    np.testing.assert_allclose(classifier.fit(X, y, X_val=X_val[kept], y_val=y_val[kept]).validation_score_, weighted)


@pytest.mark.parametrize(
    ("holdout", "message"),
    [
        ({"X_val": [[0]]}, "X_val and y_val"),
        ({"y_val": ["a"]}, "X_val and y_val"),
        ({"sample_weight_val": [1]}, "X_val and y_val"),
        ({"X_val": [[0], [1]], "y_val": ["a", "c"]}, r"y_val\[1\] is 'c'"),
        ({"X_val": [[0], [1]], "y_val": ["a"]}, "2 rows.*1 labels"),
        ({"X_val": [0], "y_val": ["a"]}, "in X_val: X must have 2 dimensions"),
        ({"X_val": [[0, 1]], "y_val": ["a"]}, r"\b2\b.*\b1\b"),
    ],
)
def test_bad_validation_rows(holdout, message):
    with pytest.raises(ValueError, match=message):
        lt.GradientBoostingClassifier().fit([[0], [1]], ["a", "b"], **holdout)


@pytest.mark.parametrize("params", [{"subsample": 0.5}, {"max_features": 0.5}])
def test_subsampling_follows_the_seed(params):
    X, y = table(lt.GradientBoostingRegressor())
    fits = [small(lt.GradientBoostingRegressor, random_state=seed, **params).fit(X, y).predict(X) for seed in (1, 1, 2)]
    assert fits[0].tolist() == fits[1].tolist() != fits[2].tolist()


@pytest.mark.parametrize("kind", BOOSTING + FORESTS)
def test_a_warm_start_equals_one_fit(kind):
    rounds = []
    whole = small(kind, **{"learning_rate": 0.1} if kind in BOOSTING else {})
    X, y = noisy_table(whole)
    warm = kind(**whole.get_params()).set_params(n_estimators=10, warm_start=True).fit(named(X), y)
    warm.set_params(n_estimators=30, callbacks=[rounds.append]).fit(named(X)[list("edcba")], y)
    assert [info.done for info in rounds] == list(range(11, 31))
    np.testing.assert_array_equal(warm.apply(X), whole.fit(X, y).apply(X))
    with pytest.raises(ValueError, match="n_estimators"):
        warm.set_params(n_estimators=5).fit(named(X), y)


@pytest.mark.parametrize(
    ("kind", "method", "classes"),
    [
        (lt.GradientBoostingRegressor, "predict", None),
        *itertools.product([lt.GradientBoostingClassifier], ["predict", "predict_proba", "decision_function"], [2, 3]),
    ],
)
def test_a_stage_is_the_model_of_that_many_rounds(kind, method, classes):
    X, y = noisy_table(kind())
    X, y = named(X).assign(e=np.where(X[:, 0] > 0, "up", "down")), y == "low" if classes == 2 else y
    stages = list(getattr(kind(n_estimators=8, learning_rate=0.5).fit(X, y), f"staged_{method}")(X))
    assert len(stages) == 8
    for rounds in (1, 5, 8):
        shorter = kind(n_estimators=rounds, learning_rate=0.5).fit(X, y)
        np.testing.assert_array_equal(stages[rounds - 1], getattr(shorter, method)(X), strict=True)


def test_stages_may_be_read_from_any_thread_and_left_unfinished():
    regressor = small(lt.GradientBoostingRegressor)
    X, y = table(regressor)
    stages = regressor.fit(X, y).staged_predict(X)
    first = next(stages)
    with ThreadPoolExecutor(1) as pool:
        assert r2_score(y, pool.submit(next, stages).result()) > r2_score(y, first)
    stages.close()
    with pytest.raises(ValueError, match="X has 2 features"):
        next(regressor.staged_predict(X[:, :2]))


@pytest.mark.parametrize("kind", CLASSIFIERS)
@pytest.mark.parametrize(
    "labels", [["no", "yes"], [7, -3], [False, True], [0.0, 2.0], [2**60, 2**60 + 1], [b"n", b"y"]]
)
def test_class_weights_go_by_the_original_labels(kind, labels):
    X, y = np.zeros((4000, 1)), np.array(labels)[np.arange(4000) % 4 // 3]
    for class_weight in ("balanced", {labels[1]: 3}, {labels[0]: 0.5, labels[1]: 1.5, "absent": 9}):
        probabilities = small(kind, class_weight=class_weight).fit(X, y).predict_proba(X[:1])
        np.testing.assert_allclose(probabilities, 0.5, atol=0.02)
    with pytest.raises(ValueError, match=r"class_weight names \['typo'\]"):
        kind(class_weight={"typo": 3}).fit(X, y)


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_monotonic_constraints_hold(kind):
    X, y = table(kind(), rows=1500)
    y = y + 3 * np.sin(5 * X[:, 0]) > 1 if kind in CLASSIFIERS else y + 3 * np.sin(5 * X[:, 0])
    estimator = small(kind, monotonic_cst={"a": 1, "c": -1}).fit(named(X), y)
    np.testing.assert_array_equal(estimator.apply(X), small(kind, monotonic_cst=[1, 0, -1, 0, 0]).fit(X, y).apply(X))

    for column, direction in ((0, 1), (2, -1)):
        sweeps = X[:30].repeat(50, axis=0)
        sweeps[:, column] = np.tile(np.linspace(-3, 3, 50), 30)
        outputs = estimator.predict_proba(sweeps)[:, 1] if kind in CLASSIFIERS else estimator.predict(sweeps)
        steps = direction * np.diff(outputs.reshape(30, 50))
        assert steps.min() >= 0 < steps.max()


def test_categorical_features_by_number_name_or_mask():
    X, y = table(lt.DecisionTreeRegressor())
    X = named(np.abs(X * 3).round())
    ways = [1, 3], ["d", "b"], X.columns[[1, 3]], [False, True, False, True, False], X.columns.isin(["b", "d"])
    (saved,) = {model_bytes(lt.DecisionTreeRegressor(categorical_features=way), X, y) for way in ways}
    assert [len(lt.Model.from_bytes(saved).categories(j)) > 0 for j in range(5)] == ways[3]


@pytest.mark.parametrize("params", [{"categorical_features": ["z"]}, {"monotonic_cst": {"z": 1}}])
def test_an_unknown_column_is_named(params):
    X, y = table(lt.DecisionTreeRegressor())
    with pytest.raises(ValueError, match="'z', but X has no column of that name"):
        lt.DecisionTreeRegressor(**params).fit(named(X), y)
    with pytest.raises(ValueError, match="'z', but X has no column names"):
        lt.DecisionTreeRegressor(**params).fit(X, y)


@pytest.mark.parametrize("kind", FORESTS)
def test_out_of_bag_scores_foretell_those_on_new_rows(kind):
    forest = small(kind, oob_score=True)
    X, y = noisy_table(forest, rows=2000)
    forest.fit(X, y)
    if is_classifier(forest):
        assert forest.oob_score_ == accuracy_score(y, forest.classes_[forest.oob_decision_function_.argmax(axis=1)])
    else:
        assert forest.oob_score_ == pytest.approx(r2_score(y, forest.oob_prediction_))
    assert forest.oob_score_ == pytest.approx(forest.score(*noisy_table(forest, rows=2000, seed=1)), abs=0.07)
    assert not hasattr(forest.set_params(oob_score=False).fit(X, y), "oob_score_")


def test_a_row_that_every_tree_drew_has_no_out_of_bag_prediction():
    forest = lt.RandomForestRegressor(1, oob_score=True, max_bins=1000)
    X, y = table(forest)
    drawn = np.isnan(forest.fit(X, y).oob_prediction_)
    assert drawn.mean() == pytest.approx(1 - 1 / np.e, abs=0.06)
    np.testing.assert_array_equal(forest.oob_prediction_[~drawn], forest.predict(X)[~drawn])
    with pytest.raises(ValueError, match="oob_score needs bootstrap"):
        forest.set_params(bootstrap=False).fit(X, y)


def test_out_of_bag_rows_stay_put_over_a_warm_start_with_a_drawn_seed():
    forest = lt.RandomForestRegressor(10, oob_score=True, warm_start=True, random_state=np.random.RandomState(0))
    X, y = noisy_table(forest)
    forest.fit(X, y).set_params(n_estimators=20).fit(X, y)
    whole = lt.RandomForestRegressor(20, oob_score=True, random_state=np.random.RandomState(0)).fit(X, y)
    np.testing.assert_array_equal(forest.oob_prediction_, whole.oob_prediction_)
