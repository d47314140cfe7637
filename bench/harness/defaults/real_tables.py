"""Public tables, with no more preparation than dropping row numbers."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from harness import UnavailableError

TRAINING_SHARE = 0.75


@dataclass(frozen=True)
class Part:
    X: pd.DataFrame
    y: Any


@dataclass(frozen=True)
class RealTable:
    name: str
    file: str
    label: str | int
    classify: bool
    drop: tuple[str, ...] = ()
    dialect: dict[str, Any] = field(default_factory=dict)

    def split(self, folder: Path, seed: int) -> tuple[Part, Part]:
        """The training rows and the test rows. Text columns are categorical, and class labels are 0, 1, 2, ..."""
        if not (folder / self.file).exists():
            raise UnavailableError(f"{folder / self.file} is absent: name its folder with --data")
        frame = pd.read_csv(folder / self.file, **self.dialect).drop(columns=list(self.drop))
        label = frame.pop(self.label)
        y = pd.factorize(label, sort=True)[0] if self.classify else label.to_numpy(float)
        frame = frame.astype(dict.fromkeys(frame.select_dtypes(exclude="number"), "category"))
        frame.columns = [f"x{i}" for i in range(frame.shape[1])]  # some peers refuse some characters in names
        order = np.random.default_rng(seed).permutation(len(y))
        train, test = np.split(order, [int(TRAINING_SHARE * len(y))])
        return Part(frame.iloc[train], y[train]), Part(frame.iloc[test], y[test])


_NO_HEADER = {"header": None}
TABLES = (
    RealTable("votes", "house-votes-84.data", 0, True, dialect=_NO_HEADER),
    RealTable("titanic", "titanic-train.csv", "Survived", True, ("PassengerId",)),
    RealTable("german", "german.data", 20, True, dialect={**_NO_HEADER, "sep": " "}),
    RealTable("ames", "ames-train.csv", "SalePrice", False, ("Id",)),
    RealTable("wine-red", "winequality-red.csv", "quality", False, dialect={"sep": ";"}),
    RealTable("bank", "bank-additional.csv", "y", True, dialect={"sep": ";"}),
    RealTable("credit", "credit_data.csv", "Status", True, ("rownames",)),
    RealTable("spambase", "spambase.data", "classification", True),
    RealTable("wine-white", "winequality-white.csv", "quality", False, dialect={"sep": ";"}),
    RealTable("higgs", "binary.train.gz", 0, True, dialect={**_NO_HEADER, "sep": "\t"}),
    RealTable("letters", "letterdata.csv", "letter", True),
    RealTable("housing", "housing.csv.gz", "median_house_value", False),
    RealTable("adult", "adult.data.gz", 14, True, dialect={**_NO_HEADER, "skipinitialspace": True}),
    RealTable("flights", "nycflights.csv.gz", "arr_delay", False, ("rownames",)),
    RealTable("diamonds", "diamonds.csv.gz", "price", False, ("rownames",)),
)
