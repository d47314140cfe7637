"""Each library's estimator with no arguments, but for those that set threads, silence it, or let it take categories."""

from collections.abc import Callable
from typing import Any

import pandas as pd

Entry = tuple[Any, Callable[[pd.DataFrame], pd.DataFrame]]  # an estimator, and how it wants its tables
Contender = Callable[[bool, pd.DataFrame, int], Entry]  # given whether to classify, the training rows and the threads

SCIKIT_LEARN_CATEGORIES = 255  # the most that its boosting takes


def _as_it_is(X: pd.DataFrame) -> pd.DataFrame:
    return X


def _texts(X: pd.DataFrame) -> list[str]:
    return list(X.select_dtypes("category"))


def _coded(X: pd.DataFrame, above: int = 0) -> pd.DataFrame:
    return X.assign(**{name: X[name].cat.codes for name in _texts(X) if len(X[name].cat.categories) > above})


def libtree(classify: bool, _: pd.DataFrame, threads: int) -> Entry:
    import libtree as lt

    return (lt.GradientBoostingClassifier if classify else lt.GradientBoostingRegressor)(n_jobs=threads), _as_it_is


def lightgbm(classify: bool, _: pd.DataFrame, threads: int) -> Entry:
    from lightgbm import LGBMClassifier, LGBMRegressor

    return (LGBMClassifier if classify else LGBMRegressor)(n_jobs=threads, verbose=-1), _as_it_is


def xgboost(classify: bool, _: pd.DataFrame, threads: int) -> Entry:
    from xgboost import XGBClassifier, XGBRegressor

    return (XGBClassifier if classify else XGBRegressor)(n_jobs=threads, enable_categorical=True), _as_it_is


def scikit_learn(classify: bool, _: pd.DataFrame, _threads: int) -> Entry:
    from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

    estimator = HistGradientBoostingClassifier if classify else HistGradientBoostingRegressor
    return estimator(random_state=0), lambda X: _coded(X, above=SCIKIT_LEARN_CATEGORIES)


def catboost(classify: bool, X: pd.DataFrame, threads: int) -> Entry:
    from catboost import CatBoostClassifier, CatBoostRegressor

    estimator = CatBoostClassifier if classify else CatBoostRegressor
    quiet = {"verbose": False, "allow_writing_files": False}
    return estimator(thread_count=threads, cat_features=_texts(X), **quiet), _coded


def libtree_forest(classify: bool, _: pd.DataFrame, threads: int) -> Entry:
    import libtree as lt

    return (lt.RandomForestClassifier if classify else lt.RandomForestRegressor)(n_jobs=threads), _as_it_is


def scikit_learn_forest(classify: bool, _: pd.DataFrame, threads: int) -> Entry:
    from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor

    return (RandomForestClassifier if classify else RandomForestRegressor)(n_jobs=threads, random_state=0), _coded


BOOSTING: dict[str, Contender] = {
    "libtree": libtree,
    "catboost": catboost,
    "lightgbm": lightgbm,
    "xgboost": xgboost,
    "scikit-learn": scikit_learn,
}
FORESTS: dict[str, Contender] = {"libtree forest": libtree_forest, "scikit-learn forest": scikit_learn_forest}
