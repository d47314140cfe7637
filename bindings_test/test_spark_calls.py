"""The calls beneath the packages that follow Spark's API."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import libtree as lt
from libtree._abi import Learner, Rules, Task
from libtree._data import Data
from libtree._labels import Labels, encode_classes
from libtree._spark_calls import evaluate_each_iteration, random_split, write_libsvm
from libtree._train import train
from support import table


def test_a_model_goes_through_a_spark_folder(tmp_path):
    forest = lt.RandomForestRegressor(3, max_depth=4)
    X, y = table(forest)
    model = forest.fit(X, y).model_
    model.to_spark(tmp_path / "forest")
    np.testing.assert_allclose(lt.load(tmp_path / "forest").predict(X), model.predict(X))
    with pytest.raises(FileExistsError):
        model.to_spark(tmp_path / "forest")
    model.to_spark(tmp_path / "forest", overwrite=True)
    with pytest.raises(ValueError, match="metadata"):
        lt.load(tmp_path)


def test_text_columns_and_labels_train_under_sparks_rules():
    X, y = pd.DataFrame({"colour": ["red", "blue", "red", "green"]}), ["stop", "go", "stop", "go"]
    model = train(Data(X, encode_classes(y)), Learner.DECISION_TREE, Task.CLASSIFICATION, Rules.SPARK_ML, {})
    assert model.predict(X).tolist() == y
    assert sorted(model.category_names(0)) == ["blue", "green", "red"]


def test_the_last_iteration_has_the_models_loss():
    X, y = table(lt.GradientBoostingRegressor())
    data = Data(X, Labels(y), partitions=[200, 400], validation=np.arange(len(y)) % 3 == 0)
    model = train(data, Learner.GRADIENT_BOOSTING, Task.REGRESSION, Rules.SPARK_ML, {"maxIter": 4})
    errors = model.predict(X) - y
    assert evaluate_each_iteration(model, Data(X, Labels(y)))[-1] == pytest.approx((errors**2).mean())
    assert evaluate_each_iteration(model, Data(X, Labels(y)), "absolute")[-1] == pytest.approx(abs(errors).mean())


def test_random_split_follows_the_weights():
    parts = random_split([3000, 2000], [3, 1], seed=7)
    np.testing.assert_allclose(np.bincount(parts), [3750, 1250], atol=100)
    with pytest.raises(ValueError, match="seed"):
        random_split([10], [1], seed=2**64)


def test_libsvm_has_a_file_for_each_partition(tmp_path):
    write_libsvm(tmp_path / "set", scipy.sparse.eye_array(3, dtype=int), [4, 5, 6], [1, 2])
    texts = [part.read_text() for part in sorted((tmp_path / "set").glob("part-*"))]
    assert texts == ["4.0 1:1.0\n", "5.0 2:1.0\n6.0 3:1.0\n"]
