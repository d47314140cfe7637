"""LightGBM, through its Booster, which has less overhead than its estimators."""

from functools import partial
from typing import Any

import lightgbm

from harness import THREADS
from harness.adapters import Adapter, Predict
from harness.jobs import BOOSTING_LEAF_ROWS, L2, LEARNING_RATE


class LightGBM(Adapter):
    quantised = False

    def fit(self) -> Any:
        parameters = {
            "objective": {0: "regression", 2: "binary"}.get(self.classes, "multiclass"),
            "num_class": self.classes if self.classes > 2 else 1,
            "metric": "none",
            "learning_rate": LEARNING_RATE,
            "num_leaves": self.job.leaves,
            "max_depth": self.job.depth or -1,
            "min_data_in_leaf": BOOSTING_LEAF_ROWS,
            "lambda_l2": L2,
            "max_bin": self.job.bins,
            "use_quantized_grad": self.quantised,
            "num_threads": THREADS,
            "verbosity": -1,
        }
        data = lightgbm.Dataset(self.train.X, self.train.y, categorical_feature=self.categorical, params=parameters)
        # Otherwise the model goes through text and back, to shed its training data.
        return lightgbm.train(parameters, data, self.job.trees, keep_training_booster=True)

    def predictor(self, model: Any, threads: int) -> Predict:
        return partial(lightgbm.Booster(model_str=model.model_to_string()).predict, num_threads=threads)


class QuantisedLightGBM(LightGBM):
    quantised = True
