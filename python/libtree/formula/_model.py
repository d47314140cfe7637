"""A model that was fitted to a formula."""

from typing import Any

import narwhals as nw
import numpy as np

from libtree._abi import FilePath, Output
from libtree._frame import open_frame
from libtree._model import Model
from libtree._model import load as load_model
from libtree.formula._labels import original_labels
from libtree.formula._summary import Summary


class FormulaModel:
    """SparkR's methods around a libtree.Model, which is `model_` and holds the formula with the levels of its texts."""

    def __init__(self, model: Model) -> None:
        if "formula" not in model.params:
            raise ValueError("this model was not fitted to a formula; libtree.load opens any model")
        self.model_ = model

    @property
    def formula(self) -> str:
        """The formula, as it was written."""
        return self.model_.params["formula"]

    def summary(self) -> Summary:
        """The text that SparkR prints, with its fields as attributes."""
        return Summary(self.model_)

    def predict(self, data: Any, *, n_jobs: int | None = None) -> Any:
        """A frame like `data` with a column `prediction`, and without the rows that handleInvalid skips."""
        frame = require_frame(data)
        values = self.model_._evaluate(data, Output.PREDICTIONS, n_jobs).ravel()
        kept = ~np.isnan(values)
        predictions: Any = values[kept]
        if self.model_.task == "classification":
            predictions = np.array(original_labels(self.model_), object)[predictions.astype(np.intp)].tolist()
        if not kept.all():
            frame = frame.filter(nw.new_series("kept", kept, backend=frame.implementation))
        return frame.with_columns(nw.new_series("prediction", predictions, backend=frame.implementation)).to_native()

    def save(self, path: FilePath, overwrite: bool = False) -> None:
        """Writes libtree's model file. Raises FileExistsError if the path exists, unless asked to overwrite."""
        self.model_.save(path, overwrite)

    def __repr__(self) -> str:
        return f"{self.formula}: {self.model_!r}"


def load(path: FilePath) -> FormulaModel:
    """Opens a model that FormulaModel.save wrote."""
    return FormulaModel(load_model(path))


def require_frame(data: Any) -> Any:
    frame = open_frame(data)
    if frame is None:
        raise TypeError(f"data must be a data frame, such as one of pandas, polars or Arrow, not {type(data).__name__}")
    for name in frame.columns:
        if not isinstance(name, str):
            raise TypeError(f"data has a column named {name!r}; for a formula, every name must be text")
    return frame
