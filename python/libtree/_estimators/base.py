"""What the estimators share: scikit-learn's conventions around a Model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.exceptions import NotFittedError
from sklearn.utils import check_random_state, column_or_1d

from libtree._abi import Learner, Rules, Task
from libtree._labels import Labels, encode_classes
from libtree._model import Model
from libtree._numbers import as_array, as_vector
from libtree._train import Data, train

SomeEstimator = TypeVar("SomeEstimator", bound="Estimator")


@dataclass(kw_only=True, repr=False, eq=False)
class Estimator(BaseEstimator):
    """A learner with the parameters that all learners have."""

    _learner: ClassVar[Learner]
    _task: ClassVar[Task]

    max_depth: int | None = None
    max_leaf_nodes: int | None = None
    min_samples_leaf: int = 1
    min_impurity_decrease: float = 0.0
    max_features: int | float | str | None = None
    max_bins: int = 255
    categorical_features: Sequence[int] | None = None
    random_state: int | np.random.RandomState | None = 0
    n_jobs: int | None = None

    def fit(self: SomeEstimator, X: Any, y: Any, sample_weight: Any = None) -> SomeEstimator:
        """Trains on the rows of X, in which NaN is a missing value, and returns the estimator."""
        if y is None:
            raise ValueError(f"{type(self).__name__} requires y to be passed, but the target y is None")
        labels = as_array("y", y)
        if labels.shape[1:] == (1,):
            labels = column_or_1d(labels, warn=True)
        data = Data(X, self._encode(labels), sample_weight=sample_weight)
        self._adopt(train(data, self._learner, self._task, Rules.NATIVE, self._training_params()), labels.dtype)
        return self

    def predict(self, X: Any) -> NDArray[Any]:
        """The predicted value of each row."""
        return self._fitted().predict(X, n_jobs=self.n_jobs)

    def apply(self, X: Any) -> NDArray[np.intp]:
        """The leaf that each row falls in, in the shape (rows, trees), or (rows,) for a single tree."""
        leaves = self._fitted().predict_leaves(X, n_jobs=self.n_jobs)
        return leaves.ravel() if self._learner == Learner.DECISION_TREE else leaves

    @property
    def feature_importances_(self) -> NDArray[np.float64]:
        """Each feature's share of the gain of all splits."""
        return self._fitted().feature_importances

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.input_tags.sparse = True
        return tags

    def _encode(self, labels: NDArray[Any]) -> Labels:
        return Labels(as_vector("y", labels))

    def _training_params(self) -> dict[str, Any]:
        params: dict[str, Any] = self.get_params(deep=False)
        if self.random_state is None or isinstance(self.random_state, np.random.RandomState):
            params["random_state"] = check_random_state(self.random_state).randint(2**31 - 1)
        return params

    def _adopt(self, model: Model, label_dtype: np.dtype[Any]) -> None:
        """Sets the fitted attributes."""
        self.model_ = model
        self.n_features_in_ = model.n_features
        if model.feature_names:
            self.feature_names_in_ = np.array(model.feature_names, dtype=object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_

    def _fitted(self) -> Model:
        try:
            return self.model_
        except AttributeError:
            raise NotFittedError(f"this {type(self).__name__} is not fitted yet; call fit first") from None


class Regressor(RegressorMixin, Estimator):
    """An estimator that predicts a number."""

    _task = Task.REGRESSION


class Classifier(ClassifierMixin, Estimator):
    """An estimator that predicts a class."""

    _task = Task.CLASSIFICATION

    def predict(self, X: Any) -> NDArray[Any]:
        """The likeliest class of each row."""
        return super().predict(X).astype(self.classes_.dtype, copy=False)

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        """The probability of each class, in the shape (rows, classes) and the order of `classes_`."""
        return self._fitted().predict_proba(X, n_jobs=self.n_jobs)

    def _encode(self, labels: NDArray[Any]) -> Labels:
        return encode_classes(labels)

    def _adopt(self, model: Model, label_dtype: np.dtype[Any]) -> None:
        super()._adopt(model, label_dtype)
        self.classes_ = model.classes.astype(label_dtype)
