"""What is trained, in terms that belong to no library."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from harness.datasets import CLASSES, COARSE, DENSE, FASHION, FLIGHTS, FRIEDMAN, HOUSING, DataSet

# Boosting has no early stopping, and samples neither rows nor features. Forests and trees allow a leaf of one row.
LEARNING_RATE = 0.1
L2 = 1.0
BOOSTING_LEAF_ROWS = 20


class Learner(Enum):
    BOOSTING = auto()
    FOREST = auto()
    TREE = auto()


@dataclass(frozen=True)
class Job:
    name: str
    learner: Learner
    data: DataSet
    trees: int = 1  # rounds, in boosting
    depth: int | None = None
    leaves: int | None = None
    bins: int = 255
    spark_rules: bool = False

    @property
    def reference(self) -> str:
        """The library whose quality the others must reach."""
        if self.spark_rules:
            return "spark"
        return "lightgbm" if self.learner is Learner.BOOSTING else "scikit-learn"

    @property
    def depth_for_leaves(self) -> int | None:
        """The depth that gives as many leaves, for a library that cannot limit them."""
        return self.depth if self.leaves is None else math.ceil(math.log2(self.leaves))

    def split_features(self, columns: int) -> int:
        """How many features a split tries: in a forest, the square root to classify and a third to regress."""
        if self.learner is not Learner.FOREST:
            return columns
        return math.isqrt(columns) if self.data.classes else columns // 3


JOBS = (
    Job("boost-dense", Learner.BOOSTING, DENSE, trees=100, depth=8, leaves=256),
    Job("boost-flights", Learner.BOOSTING, FLIGHTS, trees=100, depth=10, leaves=512),
    Job("boost-fashion", Learner.BOOSTING, FASHION, trees=10, leaves=31),
    Job("boost-housing", Learner.BOOSTING, HOUSING, trees=500, leaves=31),
    Job("forest-dense", Learner.FOREST, DENSE, trees=20, depth=16),
    Job("forest-fashion", Learner.FOREST, FASHION, trees=100),
    Job("forest-housing", Learner.FOREST, HOUSING, trees=200),
    Job("tree-fashion", Learner.TREE, FASHION, depth=7, bins=32),
    # These three show whether gains carry over to other shapes of data.
    Job("boost-coarse", Learner.BOOSTING, COARSE, trees=50, depth=6, leaves=64),
    Job("boost-classes", Learner.BOOSTING, CLASSES, trees=15, leaves=31),
    Job("forest-friedman", Learner.FOREST, FRIEDMAN, trees=20),
    Job("spark-tree", Learner.TREE, FASHION, depth=7, bins=32, spark_rules=True),
    Job("spark-forest", Learner.FOREST, DENSE, trees=20, depth=10, bins=32, spark_rules=True),
    Job("spark-gbt", Learner.BOOSTING, DENSE, trees=20, depth=5, bins=32, spark_rules=True),
)
