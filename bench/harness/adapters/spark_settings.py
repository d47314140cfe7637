"""What Spark and libtree are both given on a job under Spark's rules."""

from types import ModuleType
from typing import Any

from harness.jobs import Job, Learner


def classifier(module: ModuleType, job: Job) -> Any:
    """The job's learner, from a module with pyspark.ml's names."""
    common = {"maxDepth": job.depth, "maxBins": job.bins, "seed": 1}
    if job.learner is Learner.TREE:
        return module.DecisionTreeClassifier(**common)
    if job.learner is Learner.FOREST:
        return module.RandomForestClassifier(numTrees=job.trees, **common)
    return module.GBTClassifier(maxIter=job.trees, **common)


def partitions(rows: int) -> list[int]:
    return [rows // 2, rows - rows // 2]
