"""scikit-learn. Its trees and forests are exact, so they take no number of bins."""

from typing import Any

from sklearn import ensemble, tree
from threadpoolctl import threadpool_limits

from harness import THREADS
from harness.adapters import EstimatorAdapter, Predict
from harness.jobs import BOOSTING_LEAF_ROWS, L2, LEARNING_RATE, Learner


class ScikitLearn(EstimatorAdapter):
    def estimator(self) -> Any:
        job = self.job
        common = {"max_depth": job.depth, "random_state": 0}
        if job.learner is Learner.TREE:
            return (tree.DecisionTreeClassifier if self.classes else tree.DecisionTreeRegressor)(**common)
        if job.learner is Learner.FOREST:
            forest = ensemble.RandomForestClassifier if self.classes else ensemble.RandomForestRegressor
            return forest(n_estimators=job.trees, max_features=self.split_features, n_jobs=THREADS, **common)
        return (ensemble.HistGradientBoostingClassifier if self.classes else ensemble.HistGradientBoostingRegressor)(
            max_iter=job.trees,
            learning_rate=LEARNING_RATE,
            max_leaf_nodes=job.leaves,
            min_samples_leaf=BOOSTING_LEAF_ROWS,
            l2_regularization=L2,
            max_bins=job.bins,
            categorical_features=self.categorical or None,
            early_stopping=False,
            **common,
        )

    def predictor(self, model: Any, threads: int) -> Predict:
        threadpool_limits(threads, user_api="openmp")  # boosting has no n_jobs
        return super().predictor(model, threads)
