"""The measures of quality. Higher is better in all."""

from enum import Enum
from typing import Any

from numpy.typing import NDArray


class Metric(Enum):
    AUC = "AUC"
    ACCURACY = "accuracy"
    R2 = "R²"

    def score(self, y: NDArray[Any], predicted: NDArray[Any]) -> float:
        """Scores values, or probabilities: a column for each class, or for two classes only the second's."""
        from sklearn import metrics

        if self is Metric.AUC:
            return float(metrics.roc_auc_score(y, predicted.reshape(len(y), -1)[:, -1]))
        if self is Metric.ACCURACY:
            return float(metrics.accuracy_score(y, predicted.argmax(axis=1)))
        return float(metrics.r2_score(y, predicted))
