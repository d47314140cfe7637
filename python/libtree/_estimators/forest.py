"""Random forests."""

from dataclasses import dataclass, field

from libtree._abi import Learner
from libtree._estimators.base import Classifier, Estimator, Regressor


@dataclass(kw_only=True, repr=False, eq=False)
class Forest(Estimator):
    """The parameters that both forests have."""

    _learner = Learner.RANDOM_FOREST

    n_estimators: int = field(default=100, kw_only=False)
    bootstrap: bool = True
    max_samples: int | float | None = None


@dataclass(kw_only=True, repr=False, eq=False)
class RandomForestClassifier(Forest, Classifier):
    """The mean class shares of `n_estimators` trees.

    Each tree is grown on a bootstrap sample of `max_samples` rows, and each split is the best among `max_features`
    features drawn at random. In both, an int is a count and a float is a share.
    """

    criterion: str = "gini"
    max_features: int | float | str | None = "sqrt"


@dataclass(kw_only=True, repr=False, eq=False)
class RandomForestRegressor(Forest, Regressor):
    """The mean prediction of `n_estimators` trees.

    Each tree is grown on a bootstrap sample of `max_samples` rows, and each split is the best among `max_features`
    features drawn at random. In both, an int is a count and a float is a share.
    """

    criterion: str = "squared_error"
    max_features: int | float | str | None = 1.0
