"""Yggdrasil Decision Forests."""

from typing import Any

import numpy as np
import ydf

from harness import THREADS
from harness.adapters import Adapter, Predict
from harness.datasets import Matrix
from harness.jobs import BOOSTING_LEAF_ROWS, L2, LEARNING_RATE, Learner

ydf.verbose(0)


class YDF(Adapter):
    binned = False

    def fit(self) -> Any:
        return self._learner().train({**self._columns(self.train.X), "label": self.train.y})

    def predictor(self, model: Any, threads: int) -> Predict:
        return lambda X: model.predict(self._columns(X), num_threads=threads)

    def _columns(self, X: Matrix) -> dict[str, Any]:
        if not self.categorical:
            return {"x": X}
        return {f"x{i}": column.astype(np.int32) if i in self.categorical else column for i, column in enumerate(X.T)}

    def _learner(self) -> Any:
        job = self.job
        common: dict[str, Any] = {
            "label": "label",
            "task": ydf.Task.CLASSIFICATION if self.classes else ydf.Task.REGRESSION,
            "features": [(f"x{i}", ydf.Semantic.CATEGORICAL) for i in self.categorical] or None,
            "include_all_columns": bool(self.categorical),
            "num_trees": job.trees,
            "max_depth": -1 if job.depth is None else job.depth + 1,  # YDF counts the root
            "discretize_numerical_columns": self.binned,
            "num_discretized_numerical_bins": job.bins,
            "num_threads": THREADS,
        }
        if job.learner is Learner.BOOSTING:
            # Growing by levels is faster, and gives the same tree where the depth alone limits the leaves.
            if job.depth != job.depth_for_leaves:
                common |= {"growing_strategy": "BEST_FIRST_GLOBAL", "max_num_nodes": job.leaves}
            return ydf.GradientBoostedTreesLearner(
                shrinkage=LEARNING_RATE,
                min_examples=BOOSTING_LEAF_ROWS,
                l2_regularization=L2,
                use_hessian_gain=bool(self.classes),
                early_stopping="NONE",
                validation_ratio=0.0,
                **common,
            )
        return ydf.RandomForestLearner(
            num_candidate_attributes=self.split_features,
            bootstrap_training_dataset=job.learner is Learner.FOREST,
            min_examples=1,
            winner_take_all=False,
            compute_oob_performances=False,
            **common,
        )


class BinnedYDF(YDF):
    """Faster to fit where trees are shallow, but slower in deep forests and to predict."""

    binned = True
