"""A pytest plug-in with the fixture `spark`."""

import gc
import os
import shutil
import sys
from importlib.util import find_spec

import pytest


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    """A session on one thread, which merges partitions in their order. Without Spark, tests skip, or in CI fail."""
    if not (find_spec("pyspark") and (os.environ.get("JAVA_HOME") or shutil.which("java"))):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs pyspark, and Java 17 or later")
    from pyspark.sql import SparkSession

    settings = {
        "spark.ui.enabled": False,
        "spark.ui.showConsoleProgress": False,
        "spark.sql.shuffle.partitions": 1,
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse")),
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC",
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        session = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
        session.sparkContext.setLogLevel("ERROR")
        yield session
        session.stop()
    gc.collect()  # while its warnings are still ignored
