"""The counterpart of pyspark.mllib.tree."""

from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from libtree._abi import FilePath, Learner, Rules, Task
from libtree._labels import Labels
from libtree._model import Model, load
from libtree._train import Data, train
from libtree.mllib._context import ignores_context
from libtree.mllib._vectors import as_features
from libtree.mllib.dataset import as_dataset

__all__ = ["DecisionTree", "DecisionTreeModel"]

SomeModel = TypeVar("SomeModel", bound="_TreeModel")


class _TreeModel:
    """pyspark's methods around a libtree.Model, which is `model_`."""

    _learner: ClassVar[Learner]

    def __init__(self, model: Model) -> None:
        if (model.learner, model.rules) != (self._learner.name.lower(), Rules.SPARK_MLLIB.name.lower()):
            raise ValueError(
                f"this is a {model.learner} model under {model.rules} rules, not a {type(self).__name__}; "
                "libtree.load opens any model"
            )
        self.model_ = model

    def predict(self, x: Any) -> float | NDArray[np.float64]:
        """A float for one vector, or an array of them for a matrix."""
        features = as_features("x", x)
        if features.ndim == 1:
            return float(self.model_.predict(features.reshape(1, -1))[0])
        return self.model_.predict(features)

    def toDebugString(self) -> str:
        """Every node, as Spark prints it."""
        return self.model_.toDebugString()

    @ignores_context
    def save(self, path: FilePath, overwrite: bool = False) -> None:
        """Writes libtree's model file. Raises FileExistsError if the path exists, unless asked to overwrite."""
        self.model_.save(path, overwrite)

    @classmethod
    @ignores_context
    def load(cls: type[SomeModel], path: FilePath) -> SomeModel:
        """Opens a model that save wrote."""
        return cls(load(path))

    def __repr__(self) -> str:
        return repr(self.model_)

    @classmethod
    def _train(cls: type[SomeModel], data: Any, task: Task, **params: Any) -> SomeModel:
        dataset = as_dataset(data)
        examples = Data(dataset.X, Labels(dataset.y), partitions=dataset.partitions or ())
        return cls(train(examples, cls._learner, task, Rules.SPARK_MLLIB, params))


class DecisionTreeModel(_TreeModel):
    """A tree trained by DecisionTree."""

    _learner = Learner.DECISION_TREE

    def numNodes(self) -> int:
        """The number of nodes, leaves included."""
        return self.model_.trees[0].nodes

    def depth(self) -> int:
        """The number of splits on the longest path."""
        return self.model_.trees[0].depth


class DecisionTree:
    """Trains the tree that Spark would.

    `data` is a Dataset, an (X, y) pair, or LabeledPoints. `categoricalFeaturesInfo` maps each categorical column to its
    number of categories, whose values are 0, 1, 2 and so on.
    """

    @classmethod
    def trainClassifier(
        cls,
        data: Any,
        numClasses: int,
        categoricalFeaturesInfo: Mapping[int, int],
        impurity: str = "gini",
        maxDepth: int = 5,
        maxBins: int = 32,
        minInstancesPerNode: int = 1,
        minInfoGain: float = 0.0,
    ) -> DecisionTreeModel:
        """Trains on labels from 0 to numClasses - 1, by "gini" or "entropy"."""
        return DecisionTreeModel._train(
            data,
            Task.CLASSIFICATION,
            numClasses=numClasses,
            categoricalFeaturesInfo=categoricalFeaturesInfo,
            impurity=impurity,
            maxDepth=maxDepth,
            maxBins=maxBins,
            minInstancesPerNode=minInstancesPerNode,
            minInfoGain=minInfoGain,
        )

    @classmethod
    def trainRegressor(
        cls,
        data: Any,
        categoricalFeaturesInfo: Mapping[int, int],
        impurity: str = "variance",
        maxDepth: int = 5,
        maxBins: int = 32,
        minInstancesPerNode: int = 1,
        minInfoGain: float = 0.0,
    ) -> DecisionTreeModel:
        """Trains on real labels, by "variance"."""
        return DecisionTreeModel._train(
            data,
            Task.REGRESSION,
            categoricalFeaturesInfo=categoricalFeaturesInfo,
            impurity=impurity,
            maxDepth=maxDepth,
            maxBins=maxBins,
            minInstancesPerNode=minInstancesPerNode,
            minInfoGain=minInfoGain,
        )
