"""SparkR's summary of a model."""

from collections.abc import Callable

import numpy as np

from libtree._model import Model


class Summary(str):
    """The text that SparkR prints. Its fields are attributes, of which featureImportances is a text too."""

    _model: Model
    formula: str
    numFeatures: int
    features: list[str]
    featureImportances: str
    maxDepth: int
    numTrees: int
    treeWeights: list[float]

    def __new__(cls, model: Model) -> "Summary":
        formula, depth = model.params["formula"], int(model.params["maxDepth"])
        importances, weights = _sparse_vector(model.feature_importances.tolist()), [tree.weight for tree in model.trees]
        lines = {
            "Formula": formula,
            "Number of features": model.n_features,
            "Features": " ".join(model.feature_names),
            "Feature importances": importances,
            "Max Depth": depth,
        }
        if model.learner != "decision_tree":
            lines |= {"Number of trees": len(weights), "Tree weights": " ".join(f"{w:.7g}" for w in weights)}
        head = "".join(f"{title}:  {value}\n" for title, value in lines.items())

        self = super().__new__(cls, f"{head} {model.toDebugString()} \n")
        self._model, self.formula, self.maxDepth = model, formula, depth
        self.numFeatures, self.features = model.n_features, list(model.feature_names)
        self.featureImportances, self.numTrees, self.treeWeights = importances, len(weights), weights
        return self

    def __repr__(self) -> str:
        return str(self)  # so that a prompt or a notebook shows it as R does

    def __reduce__(self) -> tuple[Callable[[Model], "Summary"], tuple[Model]]:
        return Summary, (self._model,)


def _sparse_vector(shares: list[float]) -> str:
    stored = {str(index): _java_share(share) for index, share in enumerate(shares) if share}
    return f"({len(shares)},[{','.join(stored)}],[{','.join(stored.values())}])"


def _java_share(share: float) -> str:
    """Java's text of a number from 0 to 1."""
    return repr(share) if share >= 1e-3 else np.format_float_scientific(share, trim="0", exp_digits=1).upper()
