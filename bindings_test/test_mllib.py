"""pyspark.mllib's trainers, and the forms of data that they take."""

import pickle

import numpy as np
import pytest
import scipy.sparse

from libtree import (
    Dataset,
    DecisionTree,
    DecisionTreeModel,
    DecisionTreeRegressor,
    GradientBoostedTrees,
    GradientBoostedTreesModel,
    LabeledPoint,
    MLUtils,
    RandomForest,
    RandomForestModel,
)
from support import run_python, shared_file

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


def test_partitions_must_cover_the_rows():
    for partitions in [1, 1], [5, -1]:
        with pytest.raises(ValueError, match=r"partitions .* add up to 4"):
            Dataset(X, Y, partitions)


def test_the_ensembles_of_sparks_own_examples(tmp_path):
    data = Dataset(X[:, :1], Y, partitions=[1, 1, 1, 1])
    forest = RandomForest.trainClassifier(data, 2, {}, 3, seed=42)
    boosted = GradientBoostedTrees.trainClassifier(data, {}, numIterations=10)
    assert (forest.numTrees(), forest.totalNumNodes(), boosted.numTrees(), boosted.totalNumNodes()) == (3, 7, 10, 30)
    assert repr(forest) == "TreeEnsembleModel classifier with 3 trees\n"

    forest.save(tmp_path / "file")
    boosted.model_.to_spark(tmp_path / "folder")
    assert RandomForestModel.load(tmp_path / "file").toDebugString() == forest.toDebugString()
    assert GradientBoostedTreesModel.load(tmp_path / "folder").toDebugString() == boosted.toDebugString()
    with pytest.raises(ValueError, match="not a RandomForestModel"):
        RandomForestModel.load(tmp_path / "folder")


def test_a_forest_without_a_seed_draws_one():
    seeds = {RandomForest.trainRegressor((X, Y), {}, 2).model_.params["seed"] for _ in range(3)}
    assert len(seeds) > 1


def test_random_split_parts_the_rows_and_keeps_their_partitions():
    rows = np.arange(1000.0)
    parts = Dataset(scipy.sparse.csr_array(rows[:, None]), rows, [300, 0, 700]).randomSplit([7, 3], seed=1)
    np.testing.assert_array_equal(np.sort(np.concatenate([part.y for part in parts])), rows)
    assert parts[0].count() == pytest.approx(700, abs=50)
    for part in parts:
        np.testing.assert_array_equal(part.X.toarray().ravel(), part.y)
        assert part.partitions == ((part.y < 300).sum(), 0, (part.y >= 300).sum())
    with pytest.raises(ValueError, match=r"weights\[1\] is -1"):
        parts[0].randomSplit([1, -1])


def test_saving_as_libsvm_keeps_the_zeros_of_dense_rows(tmp_path):
    MLUtils.saveAsLibSVMFile(Dataset(X, Y, [1, 3]), tmp_path / "dense")
    MLUtils.saveAsLibSVMFile((scipy.sparse.csr_array(X), Y), tmp_path / "sparse")
    assert (tmp_path / "dense" / "part-00000").read_text() == "0.0 1:0.0 2:1.0\n"
    assert (tmp_path / "sparse" / "part-00000").read_text().startswith("0.0 2:1.0\n0.0 1:1.0\n")
    np.testing.assert_array_equal(MLUtils.loadLibSVMFile(tmp_path / "dense").X.toarray(), X)
    with pytest.raises(FileExistsError):
        MLUtils.saveAsLibSVMFile((X, Y), tmp_path / "dense")


def test_pyspark_is_never_imported():
    script = """
        import sys
        from libtree import formula, ml, mllib
        mllib.DecisionTree.trainRegressor(([[0], [1]], [0, 1]), {}).predict([0])
        ml.GBTRegressor().fit([[0], [1]], [0, 1]).predict([0])
        print("pyspark" in sys.modules)
    """
    assert run_python(script) == "False\n"
