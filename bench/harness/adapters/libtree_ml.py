"""libtree under Spark's rules."""

from typing import Any

from harness.adapters import EstimatorAdapter, spark_settings
from libtree import ml


class LibtreeML(EstimatorAdapter):
    def estimator(self) -> Any:
        return spark_settings.classifier(ml, self.job)

    def fit(self) -> Any:
        X, y = self.train.X, self.train.y
        return self.estimator().fit(X, y, partitions=spark_settings.partitions(len(y)))
