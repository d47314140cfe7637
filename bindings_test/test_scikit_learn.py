"""scikit-learn's own checks of an estimator, at the defaults."""

from sklearn.utils.estimator_checks import parametrize_with_checks

import libtree as lt
from support import ESTIMATORS


def expected_failures(estimator):
    if isinstance(estimator, lt.DecisionTreeClassifier | lt.DecisionTreeRegressor):
        return {}
    reason = "ensembles draw and count rows, so a weight of 2 is not two rows"
    return {f"check_sample_weight_equivalence_on_{layout}_data": reason for layout in ("dense", "sparse")}


@parametrize_with_checks([kind() for kind in ESTIMATORS], expected_failed_checks=expected_failures)
def test_check(estimator, check):
    check(estimator)
