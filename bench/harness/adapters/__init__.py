"""One module for each library, which runs a job in the fastest documented way that keeps to its settings."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias

from harness.datasets import Matrix, Rows
from harness.jobs import Job

Predict: TypeAlias = Callable[[Matrix], Any]


class Adapter(ABC):
    """Only `fit` and the calls of a predictor are timed."""

    warm_up_rows: ClassVar[int] = 2_000
    in_process: ClassVar[bool] = True  # if not, memory and prediction cannot be measured from here

    def __init__(self, job: Job, train: Rows) -> None:
        self.job, self.train = job, train
        self.classes = job.data.classes
        self.categorical = list(job.data.categorical)
        self.split_features = job.split_features(train.X.shape[1])

    @abstractmethod
    def fit(self) -> Any:
        """Trains a new model from the arrays, with whatever conversion and binning that takes."""

    @abstractmethod
    def predictor(self, model: Any, threads: int) -> Predict:
        """A function from rows to probabilities or values. It need work only until the next is asked for."""


class EstimatorAdapter(Adapter):
    """For a library with scikit-learn's interface."""

    @abstractmethod
    def estimator(self) -> Any: ...

    def fit(self) -> Any:
        return self.estimator().fit(self.train.X, self.train.y)

    def predictor(self, model: Any, threads: int) -> Predict:
        if hasattr(model, "n_jobs"):
            model.n_jobs = threads
        predict: Predict = model.predict_proba if self.classes else model.predict
        return predict
