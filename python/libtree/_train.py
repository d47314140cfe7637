"""The one road from every Python face to libtree_train."""

from collections.abc import Mapping
from typing import Any

from libtree._abi import Learner, Rules, Task, Texts, new_struct
from libtree._data import Data
from libtree._handle import ModelHandle
from libtree._interrupt import run_interruptibly
from libtree._library import library
from libtree._model import Model
from libtree._params import encode_params

__all__ = ["Data", "train"]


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
