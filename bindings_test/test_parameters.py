"""Python's signatures and defaults are those of the Go table."""

import inspect

import pytest

import libtree as lt
from libtree._abi import Learner, Rules, Task, read_count, read_text
from libtree._estimators.base import PYTHON_ONLY
from libtree._library import library
from libtree._params import encode_params
from support import ESTIMATORS


def library_defaults(*learner):
    c = library()
    count = read_count(c.libtree_parameter_count, *learner)

    def field(index, which):
        return read_text(c.libtree_parameter_describe, *learner, index, which)

    return {field(i, c.LIBTREE_PARAMETER_NAME): field(i, c.LIBTREE_PARAMETER_DEFAULT) for i in range(count)}


def as_text(params):
    return dict(setting.split("=") for setting in encode_params(params))


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_estimators(kind):
    params = {name: value for name, value in kind().get_params().items() if name not in PYTHON_ONLY}
    assert as_text(params) == library_defaults(kind._learner, kind._task, Rules.NATIVE)


@pytest.mark.parametrize(
    ("trainer", "task"),
    [(lt.DecisionTree.trainClassifier, Task.CLASSIFICATION), (lt.DecisionTree.trainRegressor, Task.REGRESSION)],
)
def test_mllib_trainers(trainer, task):
    _, *params = inspect.signature(trainer).parameters.values()
    table = library_defaults(Learner.DECISION_TREE, task, Rules.SPARK_MLLIB)
    assert {param.name for param in params} <= table.keys()
    assert as_text({p.name: p.default for p in params if p.default is not p.empty}).items() <= table.items()
