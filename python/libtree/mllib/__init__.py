"""pyspark.mllib's trees, with its names and Spark's results, and no JVM. The modules are named as in pyspark."""

from libtree.mllib.dataset import Dataset
from libtree.mllib.regression import LabeledPoint
from libtree.mllib.tree import (
    DecisionTree,
    DecisionTreeModel,
    GradientBoostedTrees,
    GradientBoostedTreesModel,
    RandomForest,
    RandomForestModel,
)
from libtree.mllib.util import MLUtils

__all__ = [
    "Dataset",
    "DecisionTree",
    "DecisionTreeModel",
    "GradientBoostedTrees",
    "GradientBoostedTreesModel",
    "LabeledPoint",
    "MLUtils",
    "RandomForest",
    "RandomForestModel",
]
