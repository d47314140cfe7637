"""The one road from every Python face to libtree_train."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from libtree._abi import Learner, Rules, Task, Texts, address, new_struct
from libtree._handle import ModelHandle
from libtree._interrupt import run_interruptibly
from libtree._labels import Labels
from libtree._library import library
from libtree._matrix import Matrix
from libtree._model import Model
from libtree._numbers import as_vector
from libtree._params import encode_params


class Data:
    """A libtree_data, with the memory that it points to."""

    def __init__(self, X: Any, labels: Labels, *, sample_weight: Any = None, partitions: Sequence[int] = ()) -> None:
        self._features, self._labels = Matrix(X), labels.values
        self._feature_names = Texts("the column name", self._features.names)
        self._class_names = Texts("the label", labels.class_names)
        self._partitions = np.array(partitions, np.int64)
        self.pointer = new_struct(
            "libtree_data",
            features=self._features.pointer,
            label_type=labels.type,
            labels=address(self._labels),
            label_count=len(self._labels),
            feature_names=self._feature_names.pointer,
            feature_name_count=self._feature_names.count,
            class_names=self._class_names.pointer,
            class_name_count=self._class_names.count,
            partitions=address(self._partitions),
            partition_count=len(self._partitions),
        )
        if sample_weight is not None:
            self._weights = as_vector("sample_weight", sample_weight)
            self.pointer.weights, self.pointer.weight_count = address(self._weights), len(self._weights)


def train(data: Data, learner: Learner, task: Task, rules: Rules, params: Mapping[str, Any]) -> Model:
    settings = Texts("the parameter", encode_params(params))

    def job(token: Any) -> ModelHandle:
        config = new_struct(
            "libtree_config",
            learner=learner,
            task=task,
            rules=rules,
            params=settings.pointer,
            param_count=settings.count,
        )
        return ModelHandle(library().libtree_train, data.pointer, config, token)

    return Model(run_interruptibly(job))
