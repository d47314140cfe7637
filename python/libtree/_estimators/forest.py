"""Random forests."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

from libtree._abi import Learner, Task
from libtree._estimators.base import Classifier, Ensemble, Regressor
from libtree._out_of_bag import out_of_bag

SomeForest = TypeVar("SomeForest", bound="Forest")


@dataclass(kw_only=True, repr=False, eq=False)
class Forest(Ensemble):
    """The parameters that both forests have."""

    _learner = Learner.RANDOM_FOREST

    n_estimators: int = field(default=100, kw_only=False)
    min_weight_fraction_leaf: float = 0.0
    bootstrap: bool = True
    max_samples: int | float | None = None
    oob_score: bool = False

    def fit(self: SomeForest, X: Any, y: Any, sample_weight: Any = None) -> SomeForest:
        """Trains on the rows of X, which may be any table, and returns the estimator."""
        if self.oob_score and not self.bootstrap:
            raise ValueError("oob_score needs bootstrap to be True, or no row is left out of any tree")
        data = self._fit(X, y, sample_weight)
        if self.oob_score:
            predictions, self.oob_score_ = out_of_bag(self.model_, data, self.n_jobs)
            if self._task == Task.CLASSIFICATION:
                self.oob_decision_function_ = predictions
            else:
                self.oob_prediction_ = predictions.ravel()
        return self


@dataclass(kw_only=True, repr=False, eq=False)
class RandomForestClassifier(Forest, Classifier):
    """The mean class shares of `n_estimators` trees.

    Each tree is grown on a bootstrap sample of `max_samples` rows, and each split is the best among `max_features`
    features drawn at random. In both, an int is a count and a float is a share.

    With `oob_score`, each row is also predicted by the trees that did not draw it: `oob_decision_function_` has the
    probabilities, or NaN if every tree drew the row, and `oob_score_` the accuracy.
    """

    criterion: str = "gini"
    max_features: int | float | str | None = "sqrt"


@dataclass(kw_only=True, repr=False, eq=False)
class RandomForestRegressor(Forest, Regressor):
    """The mean prediction of `n_estimators` trees.

    Each tree is grown on a bootstrap sample of `max_samples` rows, and each split is the best among `max_features`
    features drawn at random. In both, an int is a count and a float is a share.

    With `oob_score`, each row is also predicted by the trees that did not draw it: `oob_prediction_` has the values,
    or NaN if every tree drew the row, and `oob_score_` their R².
    """

    criterion: str = "squared_error"
    max_features: int | float | str | None = 1.0
