"""Models go to real Spark and back."""

from importlib import import_module

import numpy as np
import pytest
from sklearn.base import is_classifier

import libtree as lt
from real_spark import (
    ML_LEARNERS,
    MLLIB_LEARNERS,
    Job,
    assert_nine_digits,
    assert_same_outputs,
    debug_text,
    spark_outputs,
    tolerates_pyspark,
)
from support import ESTIMATORS, table

pytest_plugins = ["spark_session"]
pytestmark = tolerates_pyspark


def with_categories(X):
    """Column 2, which the labels depend on, becomes one of seven categories."""
    X = X.astype(np.float64)
    X[:, 2] = np.digitize(X[:, 2], [-1, -0.5, -0.2, 0, 0.5, 1]) * 3 % 7
    return X


def odd_rows(X):
    """Some rows, of which the first have categories that training never saw."""
    rows = X[:60].copy()
    rows[:6, 2] = [7, -1, 2.5, 100, 8, np.nan]
    return rows


def make_job(learner):
    X, y = table(lt.DecisionTreeRegressor(), rows=300)
    job = Job(learner, with_categories(X), y, {"maxDepth": 3}, {2: 7}, [100, 200])
    if job.classifies:
        job.y = np.digitize(y, [0.5] if job.boosts else [-0.5, 1]).astype(float)
    if job.boosts:
        job.params["maxIter" if job.is_ml else "numIterations"] = 3
    elif learner.startswith("RandomForest"):
        job.params |= {"numTrees": 3, "seed": 5}
    if job.classifies and job.is_ml:
        job.params["thresholds"] = [0.2, 0.5] if job.boosts else [0.2, 0.5, 0.3]
    elif job.classifies and not job.boosts:
        job.params["numClasses"] = 3
    return job


@pytest.mark.parametrize("learner", ML_LEARNERS + MLLIB_LEARNERS)
def test_there_and_back(spark, learner, tmp_path):
    job = make_job(learner)
    ours, rows = job.in_libtree(), odd_rows(job.X)
    context = [] if job.is_ml else [spark.sparkContext]

    ours.model_.to_spark(tmp_path / "there")
    theirs = job.in_spark(spark)
    there = type(theirs).load(*context, str(tmp_path / "there"))
    assert debug_text(there) == debug_text(ours)
    assert_same_outputs(ours.model_, rows, spark_outputs(spark, there, rows))

    theirs.save(*context, str(tmp_path / "back"))
    back = type(ours).load(*context, tmp_path / "back")
    assert debug_text(back) == debug_text(theirs)
    assert_same_outputs(back.model_, rows, spark_outputs(spark, theirs, rows))
    if job.is_ml:
        assert_nine_digits(back.featureImportances, there.featureImportances.toArray())
        assert back.maxDepth == job.params["maxDepth"]


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_spark_scores_native_models_alike(spark, kind, tmp_path):
    estimator = kind(max_depth=4, categorical_features=[2])
    if "n_estimators" in estimator.get_params():
        estimator.set_params(n_estimators=5)
    X, y = table(estimator)
    X, boosts = with_categories(X), kind.__name__.startswith("Gradient")
    X[::7, 0] = np.nan
    model = estimator.fit(X, np.minimum(y, 1) if boosts and is_classifier(estimator) else y).model_
    model.to_spark(tmp_path / "model")

    family = "GBT" if boosts else kind.__name__.removesuffix("Classifier").removesuffix("Regressor")
    theirs = getattr(import_module(f"pyspark.ml.{model.task}"), f"{family}{model.task.title()}Model")
    rows = odd_rows(X)
    outputs = spark_outputs(spark, theirs.load(str(tmp_path / "model")), rows)
    assert_same_outputs(model, rows, {name: outputs[name] for name in outputs.keys() & {"prediction", "probability"}})
    assert_nine_digits(lt.load(tmp_path / "model").predict(rows), model.predict(rows))
