"""Losses, metrics, criteria and callbacks of the user's own: Python callables, and a shared object written in C."""

import numpy as np
import pytest
from scipy.special import expit, softmax
from sklearn.metrics import log_loss, roc_auc_score

import libtree as lt
from support import ROOT, run, run_python, small, table

ENSEMBLES = [lt.RandomForestRegressor, lt.GradientBoostingRegressor]
X, Y = table(lt.GradientBoostingRegressor())
HOLDOUT = dict(zip(("X_val", "y_val"), table(lt.GradientBoostingRegressor(), rows=200, seed=1), strict=True))


def squared_error(y_true, raw):
    return raw - y_true, np.ones_like(raw)


def trees(estimator, *data):
    return estimator.fit(*data).model_.toDebugString()


def compile_object(folder, source):
    run("cc", "-shared", "-fPIC", f"-I{ROOT}/include", source, "-o", folder / "plugins.so")
    return folder / "plugins.so"


@pytest.fixture(scope="session")
def shared_object(tmp_path_factory):
    path = compile_object(tmp_path_factory.mktemp("plugins"), ROOT / "bindings_test" / "plugins.c")
    lt.load_plugin(path)
    return path


@pytest.mark.usefixtures("shared_object")
@pytest.mark.parametrize("loss", [squared_error, "my_squares"])
@pytest.mark.parametrize("weights", [None, np.arange(len(Y)) % 3])
def test_a_squared_error_reproduces_the_built_in_trees(loss, weights):
    built_in, own = small(lt.GradientBoostingRegressor), small(lt.GradientBoostingRegressor, loss=loss)
    assert trees(own, X, Y, weights) == trees(built_in, X, Y, weights)
    np.testing.assert_array_equal(own.predict(X), built_in.predict(X))


@pytest.mark.usefixtures("shared_object")
@pytest.mark.parametrize("loss", [squared_error, "my_squares"])
def test_the_model_needs_no_plugin(loss, tmp_path):
    regressor = small(lt.GradientBoostingRegressor, loss=loss, callbacks=["my_stop"]).fit(X, Y)
    regressor.model_.save(tmp_path / "model.ltree")
    script = "import sys, libtree; print(libtree.load(sys.argv[1]).predict([[1, 2, 3, 4, 5]])[0])"
    assert float(run_python(script, arguments=[tmp_path / "model.ltree"])) == regressor.predict([[1, 2, 3, 4, 5]])[0]


@pytest.mark.parametrize("classes", [2, 3])
def test_a_classification_loss_sees_class_indices_once_a_round(classes):
    shapes = []

    def cross_entropy(y_true, raw):
        shapes.append(raw.shape)
        p, hit = (expit(raw), y_true) if classes == 2 else (softmax(raw, axis=1), np.eye(classes)[y_true])
        return p - hit, p * (1 - p)

    y = np.array(["low", "middle", "top"])[np.digitize(Y, [-0.5, 1][: classes - 1])]
    assert small(lt.GradientBoostingClassifier, loss=cross_entropy).fit(X, y).score(X, y) > 0.9
    assert shapes == 30 * [(len(y),) if classes == 2 else (len(y), classes)]


@pytest.mark.usefixtures("shared_object")
@pytest.mark.parametrize("scoring", [lambda y_true, y_pred: -abs(y_true - y_pred).max(), "my_worst"])
def test_a_metric_fills_the_history(scoring):
    regressor = small(lt.GradientBoostingRegressor, scoring=scoring).fit(X, Y, **HOLDOUT)
    kept = regressor.n_iter_
    assert regressor.train_score_[kept] == pytest.approx(-abs(regressor.predict(X) - Y).max())
    errors = regressor.predict(HOLDOUT["X_val"]) - HOLDOUT["y_val"]
    assert regressor.validation_score_[kept] == pytest.approx(-abs(errors).max())


@pytest.mark.parametrize(("edges", "scoring"), [([0], roc_auc_score), ([0, 1], lambda *pair: -log_loss(*pair))])
def test_scikit_learns_metrics_take_the_probabilities(edges, scoring):
    X_val, y_val = HOLDOUT["X_val"], np.digitize(HOLDOUT["y_val"], edges)
    classifier = small(lt.GradientBoostingClassifier, scoring=scoring)
    probabilities = classifier.fit(X, np.digitize(Y, edges), X_val=X_val, y_val=y_val).predict_proba(X_val)
    expected = scoring(y_val, probabilities[:, 1] if len(edges) == 1 else probabilities)
    assert classifier.validation_score_[classifier.n_iter_] == pytest.approx(expected)


@pytest.mark.usefixtures("shared_object")
def test_a_criterion_reproduces_the_built_in_tree():
    built_in, own = (lt.DecisionTreeRegressor(criterion=name, max_depth=4) for name in ("squared_error", "my_squares"))
    np.testing.assert_allclose(own.fit(X, Y).predict(X), built_in.fit(X, Y).predict(X))


@pytest.mark.usefixtures("shared_object")
@pytest.mark.parametrize("kind", ENSEMBLES)
@pytest.mark.parametrize("stop", [lambda info: info.done == 3, "my_stop"])
def test_a_callback_stops_the_fit_and_keeps_the_model(kind, stop):
    rounds = []
    estimator = small(kind, callbacks=[rounds.append, stop]).fit(X, Y)
    assert [(info.done, info.total) for info in rounds[:2]] == [(1, 30), (2, 30)]
    assert len(estimator.model_.trees) == 3
    np.testing.assert_array_equal(estimator.apply(X), small(kind).fit(X, Y).apply(X)[:, :3])


def test_a_callback_is_told_the_scores():
    rounds = []
    regressor = small(lt.GradientBoostingRegressor, callbacks=[rounds.append]).fit(X, Y, **HOLDOUT)
    assert [info.train_score for info in rounds] == regressor.train_score_[1:].tolist()
    assert [info.validation_score for info in rounds] == regressor.validation_score_[1:].tolist()


@pytest.mark.parametrize("failure", [LookupError("mine"), RuntimeError("mine"), KeyboardInterrupt()])
@pytest.mark.parametrize("name", ["loss", "scoring", "callbacks"])
def test_an_exception_comes_out_as_itself(name, failure):
    def fail(*_):
        raise failure

    regressor = small(lt.GradientBoostingRegressor, **{name: [fail] if name == "callbacks" else fail})
    with pytest.raises(type(failure)) as caught:
        regressor.fit(X, Y, **HOLDOUT)
    assert caught.value is failure
    assert caught.traceback[-1].name == "fail"
    assert not hasattr(regressor, "model_")


@pytest.mark.parametrize(
    ("params", "error", "message"),
    [
        ({"loss": lambda y, raw: raw - y}, TypeError, r"pair \(gradient, hessian\)"),
        ({"loss": lambda y, raw: (raw[:5], 1)}, ValueError, r"gradient of the shape \(5,\)"),
        ({"loss": lambda y, raw: (raw * np.nan, 1)}, ValueError, "loss.*(NaN|finite)"),
        ({"scoring": lambda y, predicted: None}, TypeError, "scoring must return one number"),
        ({"scoring": lambda y, predicted: np.nan}, ValueError, "NaN"),
        ({"callbacks": ["nobody"]}, ValueError, "nobody"),
    ],
)
def test_a_bad_plugin_is_named(params, error, message):
    with pytest.raises(error, match=message):
        small(lt.GradientBoostingRegressor, **params).fit(X, Y, **HOLDOUT)


def test_a_failure_in_c_is_reported(shared_object):
    lt.load_plugin(shared_object)
    with pytest.raises(RuntimeError, match='loss of the plug-in "my_squares" returned 7'):
        small(lt.GradientBoostingClassifier, loss="my_squares").fit(X, Y > 0)


def test_what_is_no_plugin_is_refused(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        lt.load_plugin(tmp_path / "absent.so")
    source = tmp_path / "other.c"
    source.write_text("int other;")
    with pytest.raises(ValueError, match=r"other\.c is not a shared object"):
        lt.load_plugin(source)
    with pytest.raises(ValueError, match="libtree_plugins"):
        lt.load_plugin(compile_object(tmp_path, source))


def test_a_forked_child_keeps_the_plugins(shared_object):
    script = """
        import multiprocessing, sys
        import libtree as lt

        def count_trees(_):
            forest = lt.RandomForestRegressor(callbacks=["my_stop", lambda info: False])
            return len(forest.fit([[0], [1]], [0, 1]).model_.trees)

        lt.load_plugin(sys.argv[1])
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(count_trees(0), *pool.map(count_trees, [0]))
    """
    assert run_python(script, arguments=[shared_object]) == "3 3\n"
