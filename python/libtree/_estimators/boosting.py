"""Gradient-boosted trees."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from libtree._abi import Learner
from libtree._estimators.base import Classifier, Estimator, Regressor


@dataclass(kw_only=True, repr=False, eq=False)
class Boosting(Estimator):
    """The parameters that both boosted ensembles have."""

    _learner = Learner.GRADIENT_BOOSTING

    n_estimators: int = 100
    learning_rate: float = 0.1
    l2_regularization: float = 1.0
    max_leaf_nodes: int | None = 31
    min_samples_leaf: int = 20


@dataclass(kw_only=True, repr=False, eq=False)
class GradientBoostingClassifier(Boosting, Classifier):
    """Gradient boosting on log loss, with trees grown best-first.

    Each of `n_estimators` rounds adds one tree, or one for each class if there are more than two. A leaf takes a Newton
    step, damped by `l2_regularization` and scaled by `learning_rate`.
    """

    loss: str = "log_loss"

    def decision_function(self, X: Any) -> NDArray[np.float64]:
        """The log-odds of `classes_[1]`, or with more than two classes a score for each."""
        return self._fitted().predict_raw(X, n_jobs=self.n_jobs)


@dataclass(kw_only=True, repr=False, eq=False)
class GradientBoostingRegressor(Boosting, Regressor):
    """Gradient boosting on squared error, with trees grown best-first.

    Each of `n_estimators` rounds adds one tree. A leaf takes a Newton step, damped by `l2_regularization` and scaled by
    `learning_rate`.
    """

    loss: str = "squared_error"
