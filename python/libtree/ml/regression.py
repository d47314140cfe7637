"""The counterpart of pyspark.ml.regression."""

from dataclasses import dataclass

from sklearn.base import RegressorMixin

from libtree._abi import Task
from libtree.ml._families import Boosting, Forest, Tree

__all__ = [
    "DecisionTreeRegressionModel",
    "DecisionTreeRegressor",
    "GBTRegressionModel",
    "GBTRegressor",
    "RandomForestRegressionModel",
    "RandomForestRegressor",
]


class DecisionTreeRegressor(RegressorMixin, Tree):
    """Spark's regression tree."""

    _task = Task.REGRESSION


class RandomForestRegressor(RegressorMixin, Forest):
    """Spark's random forest, which predicts the mean of its trees."""

    _task = Task.REGRESSION


@dataclass(kw_only=True, repr=False, eq=False)
class GBTRegressor(RegressorMixin, Boosting):
    """Spark's gradient-boosted trees, whose lossType is "squared" or "absolute"."""

    _task = Task.REGRESSION

    lossType: str = "squared"


DecisionTreeRegressionModel = DecisionTreeRegressor
RandomForestRegressionModel = RandomForestRegressor
GBTRegressionModel = GBTRegressor
