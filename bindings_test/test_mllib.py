"""pyspark.mllib's single tree, and the forms of data that it takes."""

import gzip
import json
import pickle

import numpy as np
import pytest
import scipy.sparse

from libtree import Dataset, DecisionTree, DecisionTreeModel, DecisionTreeRegressor, LabeledPoint, MLUtils
from support import shared_file

X = np.array([[0.0, 1.0], [1.0, 0.0], [2.0, 1.0], [3.0, 0.0]])
Y = np.array([0.0, 0.0, 1.0, 1.0])
STUMP = """\
DecisionTreeModel classifier of depth 1 with 3 nodes
  If (feature 0 <= 1.5)
   Predict: 0.0
  Else (feature 0 > 1.5)
   Predict: 1.0
"""


def test_the_example_of_sparks_guide(tmp_path):
    data = MLUtils.loadLibSVMFile(shared_file("data/sample_libsvm_data.txt"))
    model = DecisionTree.trainClassifier(
        data, numClasses=2, categoricalFeaturesInfo={}, impurity="gini", maxDepth=5, maxBins=32
    )
    assert model.toDebugString().startswith(
        "DecisionTreeModel classifier of depth 2 with 5 nodes\n  If (feature 434 <= 70.5)\n"
    )
    assert (data.count(), model.depth(), model.numNodes()) == (100, 2, 5)
    model.save(tmp_path / "model")
    np.testing.assert_array_equal(DecisionTreeModel.load(tmp_path / "model").predict(data.X), data.y)


def test_trees_recorded_from_spark():
    with gzip.open(shared_file("spark-cases/cases.jsonl.gz")) as lines:
        cases = [case for case in map(json.loads, lines) if case["learner"].startswith("DecisionTree.train")]
    assert cases
    for case in cases:
        table = np.loadtxt(shared_file(f"spark-cases/{case['data']}"), delimiter=",")
        data = Dataset(table[:, 1:], table[:, 0], case["partitions"])
        trainer = getattr(DecisionTree, case["learner"].split(".")[1])
        model = trainer(data, **{**case["params"], "categoricalFeaturesInfo": case["categorical"]})
        assert model.toDebugString() == case["debug"], case["name"]
        np.testing.assert_allclose(model.predict(data.X[:200]), case["predictions"], rtol=1e-9)


@pytest.mark.parametrize(
    "data",
    [
        Dataset(X, Y),
        Dataset(scipy.sparse.coo_matrix(X), Y, partitions=[1, 3]),
        (X.tolist(), Y.tolist()),
        [LabeledPoint(label, list(row)) for label, row in zip(Y, X, strict=True)],
        list(Dataset(scipy.sparse.csr_matrix(X), Y)),
    ],
)
def test_every_form_of_data(data):
    assert DecisionTree.trainClassifier(data, 2, {}).toDebugString() == STUMP


def test_a_vector_gives_a_float_and_a_matrix_an_array():
    model = pickle.loads(pickle.dumps(DecisionTree.trainRegressor((X, 10 * Y), {1: 2})))
    assert repr(model) == "DecisionTreeModel regressor of depth 1 with 3 nodes"
    for vector in [3, 0], X[3], LabeledPoint(0, scipy.sparse.csr_matrix(X[3])).features:
        assert repr(model.predict(vector)) == "10.0"
    np.testing.assert_array_equal(model.predict(X), 10 * Y)


def test_points_print_as_in_spark():
    assert str(LabeledPoint(1, [1, 2])) == "(1.0,[1.0,2.0])"
    assert repr(LabeledPoint(1, scipy.sparse.csr_matrix([1, 0, 3, 0]))) == "LabeledPoint(1.0, (4,[0,2],[1.0,3.0]))"


def test_a_leading_context_is_ignored(tmp_path):
    sc, path = object(), tmp_path / "rows.txt"
    path.write_text("0 2:1\n0 1:1\n1 1:2 2:1\n1 1:3\n")
    data = MLUtils.loadLibSVMFile(sc, path, 4)
    np.testing.assert_array_equal(data.X.toarray(), np.hstack([X, 0 * X]))
    DecisionTree.trainClassifier(data, 2, {}).save(sc, tmp_path / "model")
    assert DecisionTreeModel.load(sc=sc, path=tmp_path / "model").toDebugString() == STUMP


def test_faults_in_a_libsvm_file_are_placed(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"rows\.txt"):
        MLUtils.loadLibSVMFile(tmp_path / "rows.txt")
    (tmp_path / "rows.txt").write_text("1 1:1\n0 1:one\n")
    with pytest.raises(ValueError, match=r"rows\.txt\D*2"):
        MLUtils.loadLibSVMFile(tmp_path / "rows.txt")


@pytest.mark.parametrize(
    ("fault", "error", "message"),
    [
        ({"data": X}, TypeError, "data must be a Dataset"),
        ({"data": []}, ValueError, "no rows"),
        ({"data": (X, Y[:3])}, ValueError, "3 labels"),
        ({"data": (X, 2 * Y)}, ValueError, "label.*row 2"),
        ({"data": [LabeledPoint(0, [1]), LabeledPoint(1, [1, 2])]}, ValueError, "row 1 has 2 features"),
        ({"data": Dataset(X, Y, partitions=[1, 1])}, ValueError, "partitions"),
        ({"numClasses": 1}, ValueError, "numClasses"),
        ({"maxDepth": 31}, ValueError, "maxDepth"),
        ({"impurity": "variance"}, ValueError, "impurity"),
        ({"categoricalFeaturesInfo": {0: 3}}, ValueError, "(feature|column) 0"),
    ],
)
def test_bad_input(fault, error, message):
    with pytest.raises(error, match=message):
        DecisionTree.trainClassifier(**{"data": (X, Y), "numClasses": 2, "categoricalFeaturesInfo": {}, **fault})


def test_load_refuses_another_kind_of_model(tmp_path):
    DecisionTreeRegressor().fit(X, Y).model_.save(tmp_path / "model")
    with pytest.raises(ValueError, match="native rules, not a DecisionTreeModel"):
        DecisionTreeModel.load(tmp_path / "model")
