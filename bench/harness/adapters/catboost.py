"""CatBoost, whose symmetric trees have no limit on leaves or on their rows. It reads category codes as numbers."""

from functools import partial
from typing import Any

import catboost

from harness import THREADS
from harness.adapters import EstimatorAdapter, Predict
from harness.jobs import L2, LEARNING_RATE


class CatBoost(EstimatorAdapter):
    def estimator(self) -> Any:
        return (catboost.CatBoostClassifier if self.classes else catboost.CatBoostRegressor)(
            iterations=self.job.trees,
            learning_rate=LEARNING_RATE,
            depth=self.job.depth_for_leaves,
            l2_leaf_reg=L2,
            border_count=self.job.bins - 1,
            boosting_type="Plain",
            bootstrap_type="No",
            random_strength=0,
            leaf_estimation_iterations=1,
            metric_period=self.job.trees,
            thread_count=THREADS,
            logging_level="Silent",
            allow_writing_files=False,
        )

    def predictor(self, model: Any, threads: int) -> Predict:
        return partial(model.predict_proba if self.classes else model.predict, thread_count=threads)
