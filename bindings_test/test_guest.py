"""libtree inside someone else's process: imports, threads, fork and Ctrl-C."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import libtree as lt
from support import run_python, small, table

FITTED = """
    import os, signal, threading, time
    import numpy as np
    import libtree as lt

    X = np.random.default_rng(0).normal(size=(20_000, 8))
    y = X[:, 0] * X[:, 1]

    def fit(rounds=10):
        return lt.GradientBoostingRegressor(n_estimators=rounds).fit(X, y).model_

    model = fit()
    saved, predicted = model.to_bytes(), model.predict(X)

    def still_works(_=None):
        return np.array_equal(model.predict(X), predicted) and fit().to_bytes() == saved
"""


def test_serving_imports_nothing_heavy(tmp_path):
    lt.DecisionTreeClassifier().fit([[0], [1]], ["no", "yes"]).model_.save(tmp_path / "model.ltree")
    script = """
        import pickle, sys
        import libtree as lt
        model = pickle.loads(pickle.dumps(lt.load(sys.argv[1])))
        print(*model.predict([[0], [1]]), *{"sklearn", "pandas", "scipy", "pycparser"}.intersection(sys.modules))
    """
    assert run_python(script, arguments=[tmp_path / "model.ltree"]) == "no yes\n"


def test_threads_share_a_model_and_fit_side_by_side():
    X, y = table(lt.GradientBoostingRegressor())
    model = small(lt.GradientBoostingRegressor).fit(X, y).model_
    with ThreadPoolExecutor(8) as pool:
        rows = list(pool.map(model.predict, X[:, None]))
        fits = set(pool.map(lambda _: small(lt.GradientBoostingRegressor).fit(X, y).model_.to_bytes(), range(8)))
    np.testing.assert_array_equal(np.concatenate(rows), model.predict(X))
    assert fits == {model.to_bytes()}


@pytest.mark.parametrize("preamble", ["", "import os; del os.memfd_create"], ids=["memfd", "temporary file"])
def test_forks_of_forks_predict_and_train(preamble):
    script = """
        def descend(generations):
            dropped = fit(1)
            if os.fork() == 0:
                signal.alarm(30)
                del dropped
                os._exit(not (still_works() and (generations == 1 or descend(generations - 1))))
            return os.wait()[1] == 0 and still_works()

        print(descend(3))
    """
    assert run_python(preamble, FITTED, script) == "True\n"


def test_a_pool_forked_during_a_fit_works():
    script = """
        import multiprocessing

        threading.Thread(target=fit, args=[20_000], daemon=True).start()
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(still_works, range(2)))
    """
    assert run_python(FITTED, script) == "[True, True]\n"


@pytest.mark.parametrize(
    ("preparation", "long_call"),
    [
        ("", "fit(100_000)"),
        ("", "lt.RandomForestRegressor(2000).fit(X, y)"),
        ("large = fit(500)", "large.predict(np.broadcast_to(X[0], (100_000_000, 8)))"),
    ],
    ids=["boosting", "forest", "prediction"],
)
def test_ctrl_c_stops_a_long_call(preparation, long_call):
    """The signal comes from a Python thread, which can run only if the call has released the GIL."""
    script = f"""
        def interrupt():
            global sent
            sent = time.monotonic()
            os.kill(os.getpid(), signal.SIGINT)

        {preparation}
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.3, interrupt).start()
        try:
            {long_call}
        except KeyboardInterrupt:
            print(time.monotonic() - sent, still_works())
    """
    delay, works = run_python(FITTED, script).split()
    assert float(delay) < 0.5
    assert works == "True"
