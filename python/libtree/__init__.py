"""Decision trees, random forests and gradient boosting.

>>> import libtree as lt
>>> classifier = lt.GradientBoostingClassifier().fit(X, y)
>>> classifier.model_.save("model.ltree")
>>> lt.load("model.ltree").predict(X)
"""

from typing import TYPE_CHECKING, Any

from libtree._model import Model, load
from libtree.mllib import Dataset, DecisionTree, DecisionTreeModel, LabeledPoint, MLUtils

if TYPE_CHECKING:
    from libtree._estimators import (
        DecisionTreeClassifier,
        DecisionTreeRegressor,
        GradientBoostingClassifier,
        GradientBoostingRegressor,
        RandomForestClassifier,
        RandomForestRegressor,
    )

__all__ = [
    "Dataset",
    "DecisionTree",
    "DecisionTreeClassifier",
    "DecisionTreeModel",
    "DecisionTreeRegressor",
    "GradientBoostingClassifier",
    "GradientBoostingRegressor",
    "LabeledPoint",
    "MLUtils",
    "Model",
    "RandomForestClassifier",
    "RandomForestRegressor",
    "load",
]

# Pickles name a class by its module, so they should hold the public one.
Model.__module__ = __name__


def __getattr__(name: str) -> Any:
    """Imports the estimators on first use: scikit-learn takes a second, and serving a model does not need it."""
    if name in __all__:
        from libtree import _estimators

        return getattr(_estimators, name)
    if name == "__version__":
        from importlib.metadata import version

        return version("libtree-ml")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__", "mllib"]
