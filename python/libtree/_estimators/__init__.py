"""The scikit-learn estimators, which train under native rules.

Each is a dataclass whose fields are its parameters. A parameter of the Go table needs one more field here, and no more.
"""

from libtree._estimators.boosting import GradientBoostingClassifier, GradientBoostingRegressor
from libtree._estimators.forest import RandomForestClassifier, RandomForestRegressor
from libtree._estimators.tree import DecisionTreeClassifier, DecisionTreeRegressor

__all__ = [
    "DecisionTreeClassifier",
    "DecisionTreeRegressor",
    "GradientBoostingClassifier",
    "GradientBoostingRegressor",
    "RandomForestClassifier",
    "RandomForestRegressor",
]

# Pickles name a class by its module, so they should hold the public one.
for _name in __all__:
    globals()[_name].__module__ = "libtree"
