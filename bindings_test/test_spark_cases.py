"""The models recorded from Spark, through libtree.mllib and libtree.ml."""

import functools
import gzip
import json

import numpy as np
import pytest

from real_spark import Job, assert_nine_digits, debug_text, same_trees, without_uid
from support import shared_file

CASE_COUNT = 60


@functools.cache
def read_table(name):
    return np.loadtxt(shared_file(f"spark-cases/{name}"), delimiter=",")


@pytest.fixture(scope="module")
def cases():
    with gzip.open(shared_file("spark-cases/cases.jsonl.gz")) as lines:
        recorded = list(map(json.loads, lines))
    assert len(recorded) == CASE_COUNT
    return recorded


@pytest.mark.parametrize("number", range(CASE_COUNT))
def test_recorded_case(cases, number):
    case = cases[number]
    table = read_table(case["data"])
    job = Job(
        case["learner"],
        table[:, 1:],
        table[:, 0],
        {name: value for name, value in case["params"].items() if not name.endswith("Col")},
        {int(column): arity for column, arity in case["categorical"].items()},
        case["partitions"],
        weights=case["weights"],
        validation=case["validation"],
    )
    model, rows = job.in_libtree(), job.X[:200]

    assert same_trees(debug_text(model), without_uid(case["debug"]), exactly=not job.is_logistic), case["name"]
    assert_nine_digits(model.predict(rows), case["predictions"])
    if job.is_ml:
        assert_nine_digits(model.featureImportances, case["importances"])
    if job.is_ml and job.classifies:
        assert_nine_digits(model.predictRaw(rows), case["raw"])
        assert_nine_digits(model.predictProbability(rows), case["probability"])
