"""libtree under its native rules."""

from typing import Any

import libtree as lt
from harness import THREADS
from harness.adapters import EstimatorAdapter
from harness.jobs import BOOSTING_LEAF_ROWS, L2, LEARNING_RATE, Learner


class Libtree(EstimatorAdapter):
    def estimator(self) -> Any:
        job = self.job
        common: dict[str, Any] = {
            "max_depth": job.depth,
            "max_bins": job.bins,
            "categorical_features": self.categorical or None,
            "n_jobs": THREADS,
        }
        if job.learner is Learner.TREE:
            return (lt.DecisionTreeClassifier if self.classes else lt.DecisionTreeRegressor)(**common)
        if job.learner is Learner.FOREST:
            forest = lt.RandomForestClassifier if self.classes else lt.RandomForestRegressor
            return forest(n_estimators=job.trees, max_features=self.split_features, min_samples_leaf=1, **common)
        return (lt.GradientBoostingClassifier if self.classes else lt.GradientBoostingRegressor)(
            n_estimators=job.trees,
            learning_rate=LEARNING_RATE,
            max_leaf_nodes=job.leaves,
            min_samples_leaf=BOOSTING_LEAF_ROWS,
            l2_regularization=L2,
            **common,
        )
