"""pyspark.ml's six tree learners as scikit-learn estimators, with Spark's parameters and results, and no JVM.

>>> from libtree.ml import RandomForestClassifier
>>> forest = RandomForestClassifier(numTrees=20, maxDepth=5, seed=1).fit(X, y)
>>> print(forest.toDebugString)

A fitted estimator is also Spark's model, so the names of Spark's model classes stand for the same six classes.
"""

from libtree.ml.classification import (
    DecisionTreeClassificationModel,
    DecisionTreeClassifier,
    GBTClassificationModel,
    GBTClassifier,
    RandomForestClassificationModel,
    RandomForestClassifier,
)
from libtree.ml.regression import (
    DecisionTreeRegressionModel,
    DecisionTreeRegressor,
    GBTRegressionModel,
    GBTRegressor,
    RandomForestRegressionModel,
    RandomForestRegressor,
)

__all__ = [
    "DecisionTreeClassificationModel",
    "DecisionTreeClassifier",
    "DecisionTreeRegressionModel",
    "DecisionTreeRegressor",
    "GBTClassificationModel",
    "GBTClassifier",
    "GBTRegressionModel",
    "GBTRegressor",
    "RandomForestClassificationModel",
    "RandomForestClassifier",
    "RandomForestRegressionModel",
    "RandomForestRegressor",
]
