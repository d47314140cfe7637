"""XGBoost, on a QuantileDMatrix and with prediction in place, neither of which copies the values."""

from functools import partial
from typing import Any

import xgboost

from harness import THREADS
from harness.adapters import Adapter, Predict
from harness.jobs import BOOSTING_LEAF_ROWS, L2, LEARNING_RATE


class XGBoost(Adapter):
    def fit(self) -> Any:
        job, X = self.job, self.train.X
        leaves_bind = job.depth is None or job.depth != job.depth_for_leaves
        parameters = {
            "objective": {0: "reg:squarederror", 2: "binary:logistic"}.get(self.classes, "multi:softprob"),
            "num_class": self.classes if self.classes > 2 else 0,
            "tree_method": "hist",
            "grow_policy": "lossguide" if leaves_bind else "depthwise",
            "learning_rate": LEARNING_RATE,
            "max_depth": job.depth or 0,
            "max_leaves": job.leaves,
            # This bounds a leaf's hessian, which counts its rows only under squared error.
            "min_child_weight": 1 if self.classes else BOOSTING_LEAF_ROWS,
            "reg_lambda": L2,
            "max_bin": job.bins,
            "nthread": THREADS,
        }
        types = ["c" if column in self.categorical else "q" for column in range(X.shape[1])]
        data = xgboost.QuantileDMatrix(
            X,
            self.train.y,
            max_bin=job.bins,
            feature_types=types if self.categorical else None,
            enable_categorical=bool(self.categorical),
            nthread=THREADS,
        )
        return xgboost.train(parameters, data, job.trees)

    def predictor(self, model: Any, threads: int) -> Predict:
        model.set_param("nthread", threads)
        return partial(model.inplace_predict, validate_features=False)
