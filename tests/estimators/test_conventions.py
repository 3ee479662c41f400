"""scikit-learn's estimator checks, where they apply; and their intent on our samples, elsewhere.

The checks that fit on arrays of random numbers do not apply, since those are neither shapes nor
rows. These tests stand in for them:

- `test_every_route_to_the_output_agrees`, for check_transformer_general, check_estimators_pickle,
  check_fit_idempotent, check_estimators_fit_returns_self, check_estimators_overwrite_params,
  check_dont_overwrite_parameters, check_dict_unchanged and check_fit_score_takes_y.
- `test_only_stateless_transformers_work_before_fit`, for check_transformers_unfitted and
  check_fit_check_is_fitted.
- `test_ordinary_feature_matrices_are_refused`, for check_estimators_nan_inf,
  check_estimators_empty_data_messages, check_fit1d, check_fit2d_*, check_estimator_sparse_*,
  check_complex_data and check_dtype_object.
- test_pipeline.py, on read-only rows, for check_pipeline_consistency, check_readonly_memmap_input,
  check_methods_subset_invariance and check_methods_sample_order_invariance.

Samples have no features, and rows are float64 and may differ in width. So nothing stands in for
check_n_features_in*, check_positive_only_tag_during_fit, check_f_contiguous_array_estimator,
check_array_api_*, check_estimators_dtypes and check_transformer_preserve_dtypes.
"""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import NotFittedError
from sklearn.utils import estimator_checks

import mpersist_sklearn
from mpersist_sklearn import (
    AxiswiseInterpolator,
    GraphBifiltration,
    ImageBifiltration,
    MeasuringFunctions,
    Multifiltration,
    NeighborWhitening,
    PointCloudBifiltration,
    RigidBifiltration,
    RigidFeatures,
)

EXPORTS = [getattr(mpersist_sklearn, name) for name in mpersist_sklearn.__all__]
ESTIMATORS = [x for x in EXPORTS if isinstance(x, type) and issubclass(x, BaseEstimator)]
each_estimator = pytest.mark.parametrize("kind", ESTIMATORS)

#: The checks that do not fit on random numbers. docs/contributing.md lists the others.
CHECKS = [
    "check_parameters_default_constructible",
    "check_no_attributes_set_in_init",
    "check_get_params_invariance",
    "check_set_params",
    "check_estimator_cloneable",
    "check_estimator_repr",
    "check_do_not_raise_errors_in_init_or_set_params",
    "check_mixin_order",
    "check_valid_tag_types",
    "check_estimator_tags_renamed",
]


@each_estimator
@pytest.mark.parametrize("check", [name for name in CHECKS if hasattr(estimator_checks, name)])
def test_scikit_learns_checks_pass(kind, check):
    getattr(estimator_checks, check)(kind.__name__, kind())


RAW = {
    PointCloudBifiltration: list(np.random.default_rng(0).random((8, 20, 2))),
    ImageBifiltration: list(np.random.default_rng(0).random((8, 6, 7))),
    GraphBifiltration: [[(i, (i + step) % 9) for i in range(9)] for step in range(1, 9)],
    NeighborWhitening: list(np.random.default_rng(0).random((8, 300))),
}
STATELESS = {MeasuringFunctions, AxiswiseInterpolator, RigidBifiltration, RigidFeatures}
STATELESS |= {PointCloudBifiltration, ImageBifiltration, GraphBifiltration}


def as_array(output):
    if sparse.issparse(output):
        return output.toarray()
    if isinstance(output, np.ndarray):
        return output
    parts = [x.grades if isinstance(x, Multifiltration) else x.values for x in output]
    return np.concatenate(parts)


@each_estimator
def test_every_route_to_the_output_agrees(kind, measured):
    model, samples = kind(), RAW.get(kind, measured[:8])
    parameters = model.get_params()
    expected = as_array(model.fit_transform(samples, np.arange(8)))
    assert model.fit(tuple(samples)) is model and model.get_params() == parameters
    for fitted in (model, clone(model).fit(samples), pickle.loads(pickle.dumps(model))):
        state = dict(vars(fitted))
        assert_array_equal(as_array(fitted.transform(np.array(samples))), expected)
        assert all(value is state[name] for name, value in vars(fitted).items())
    assert all(n.startswith("_") or n.endswith("_") or n in parameters for n in vars(model))


@each_estimator
def test_only_stateless_transformers_work_before_fit(kind, measured):
    if kind in STATELESS:
        assert len(kind().transform(RAW.get(kind, measured)[:2])) == 2
    else:
        with pytest.raises(NotFittedError):
            kind().transform(measured)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
def test_the_one_step_on_vectors_passes_all_of_scikit_learns_checks():
    estimator_checks.check_estimator(NeighborWhitening())


@pytest.mark.parametrize("kind", [x for x in ESTIMATORS if x is not NeighborWhitening])
@pytest.mark.parametrize(
    "X", [np.ones((9, 20)), np.full((9, 20), np.nan), np.ones(9), [], sparse.eye(9).tocsr(), None]
)
def test_ordinary_feature_matrices_are_refused(kind, X):
    with pytest.raises(ValueError, match="sample|X "):
        kind().fit_transform(X)
