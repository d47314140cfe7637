"""oneDAL, which has no limit on leaves and reads category codes as numbers."""

from typing import Any

import daal4py
from daal4py.sklearn.ensemble import GBTDAALClassifier, GBTDAALRegressor
from sklearnex.ensemble import RandomForestClassifier, RandomForestRegressor

from harness import THREADS
from harness.adapters import EstimatorAdapter
from harness.jobs import BOOSTING_LEAF_ROWS, L2, LEARNING_RATE, Learner

daal4py.daalinit(THREADS)


class OneDAL(EstimatorAdapter):
    def estimator(self) -> Any:
        job = self.job
        common = {"max_bins": job.bins, "random_state": 0, "n_jobs": THREADS}
        if job.learner is Learner.BOOSTING:
            return (GBTDAALClassifier if self.classes else GBTDAALRegressor)(
                max_iterations=job.trees,
                shrinkage=LEARNING_RATE,
                max_tree_depth=job.depth_for_leaves,
                min_observations_in_leaf_node=BOOSTING_LEAF_ROWS,
                reg_lambda=L2,
                **common,
            )
        # A forest of one is its only tree on histograms.
        return (RandomForestClassifier if self.classes else RandomForestRegressor)(
            n_estimators=job.trees,
            max_depth=job.depth,
            max_features=self.split_features,
            bootstrap=job.learner is Learner.FOREST,
            **common,
        )
