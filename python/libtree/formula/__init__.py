"""SparkR's tree learners, which take a data frame and a formula, with Spark's results and no JVM.

>>> from libtree.formula import random_forest
>>> fitted = random_forest(frame, "Employed ~ .", type="regression", maxDepth=5, maxBins=16)
>>> print(fitted.summary())
>>> fitted.predict(frame)

A formula has column names, the dot for every other column, and + - : * ^ ( ). It is parsed, and never evaluated.
"""

from libtree.formula._learners import decision_tree, gbt, random_forest
from libtree.formula._model import FormulaModel, load
from libtree.formula._summary import Summary

__all__ = ["FormulaModel", "Summary", "decision_tree", "gbt", "load", "random_forest"]

# Pickles name a class by its module, so they should hold the public one.
FormulaModel.__module__ = __name__
