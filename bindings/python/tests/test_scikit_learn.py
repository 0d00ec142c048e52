"""The estimators beside scikit-learn's own, which give the expected values."""

import inspect
import multiprocessing
import pickle

import numpy as np
import pytest
import scipy.sparse
from conftest import pair
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import linear_model
from sklearn.base import clone, is_classifier
from sklearn.model_selection import GridSearchCV, GroupKFold, ShuffleSplit, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator, estimator_checks_generator

import vrsolver

NAMES = [name for name in vrsolver.__all__ if hasattr(linear_model, name)]
ESTIMATORS = [getattr(vrsolver, name)() for name in NAMES] + [
    vrsolver.LinearModel(),
    vrsolver.LinearModel("logistic"),
    vrsolver.LinearModel("multinomial"),
    vrsolver.LinearModel("poisson"),
]
# scikit-learn announces changes of its defaults.
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore:Inconsistent values")


def target_for(name, y):
    if name.startswith("Logistic"):
        return np.where(y > 0.5, "yes", "no")
    return np.exp(y / 2) if name.endswith("Regressor") else y


def both(name, parameters, X, y, **arguments):
    estimators = pair(name, **parameters)
    for estimator in estimators:
        if "tol" in estimator.get_params():
            estimator.set_params(tol=1e-12, max_iter=100_000)
    return [estimator.fit(X, y, **arguments) for estimator in estimators]


def assert_same_model(ours, theirs, X, y):
    for name in ("coef_", "intercept_"):
        assert_allclose(getattr(ours, name), getattr(theirs, name), atol=2e-5)
    assert ours.coef_.shape == theirs.coef_.shape
    for method in ("decision_function", "predict_proba", "predict_log_proba"):
        if hasattr(theirs, method):
            assert_allclose(getattr(ours, method)(X), getattr(theirs, method)(X), atol=1e-3)
    assert ours.predict(X).shape == theirs.predict(X).shape
    assert ours.score(X, y) == pytest.approx(theirs.score(X, y), abs=1e-5)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.parametrize("estimator", ESTIMATORS, ids=repr)
def test_check_estimator(estimator):
    results = check_estimator(estimator, on_fail=None)
    assert len(results) > 50
    failed = {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"}
    # These compare two fits to seven digits, of which the default gap settles about four.
    exact = clone(estimator).set_params(options={"tolerance": 1e-15})
    for _, check in estimator_checks_generator(exact):
        if check.func.__name__.startswith("check_sample_weight_equivalence"):
            check(exact)
            failed.pop(check.func.__name__, None)
    assert failed == {}


def test_there_are_eleven_with_scikit_learns_parameters():
    assert len(NAMES) == 11
    for name in NAMES:
        ours, theirs = (inspect.signature(type(each)).parameters for each in pair(name))
        assert set(ours) == {*theirs, "options"}
        for key, parameter in theirs.items():
            assert ours[key].kind == parameter.kind
            assert parameter.default in (ours[key].default, "warn"), (name, key)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("LogisticRegression", {}),
        ("LogisticRegression", {"C": 0.05, "class_weight": "balanced"}),
        ("LogisticRegression", {"C": 0.1, "class_weight": {"no": 3}}),
        ("LogisticRegression", {"C": 0.1, "l1_ratio": 0.6, "solver": "saga"}),
        ("LogisticRegression", {"penalty": "l1", "solver": "liblinear", "fit_intercept": False}),
        ("LogisticRegression", {"penalty": None}),
        ("LogisticRegression", {"C": np.inf}),
        ("Ridge", {"alpha": 30}),
        ("Ridge", {"alpha": 30, "positive": True}),
        ("Ridge", {"alpha": 0, "fit_intercept": False}),
        ("Lasso", {"alpha": 0.1}),
        ("Lasso", {"alpha": 0.01, "positive": True}),
        ("ElasticNet", {"alpha": 0.2, "l1_ratio": 0.3}),
        ("PoissonRegressor", {}),
        ("GammaRegressor", {"alpha": 0.1}),
        ("TweedieRegressor", {}),
        ("TweedieRegressor", {"power": 1.4, "alpha": 0.1}),
    ],
    ids=str,
)
def test_the_optimum_is_scikit_learns(name, parameters, weighted, X, y, random):
    y, weights = target_for(name, y), random.uniform(0, 4, len(y)) if weighted else None
    ours, theirs = both(name, parameters, X, y, sample_weight=weights)
    assert_same_model(ours, theirs, X, y)
    assert ours.report_.converged
    assert 0 <= ours.gap_ <= 1e-12 * ours.report_.objective


def test_many_classes(X, y):
    labels = np.array([7, -1, 3])[np.digitize(y, [0, 1])]
    ours, theirs = both("LogisticRegression", {"C": 0.3}, scipy.sparse.csr_array(X), labels)
    assert_same_model(ours, theirs, X, labels)
    assert_array_equal(ours.predict(X), theirs.predict(X), strict=True)


@pytest.mark.parametrize(
    ("name", "parameters"),
    [("Ridge", {"alpha": np.array([1, 50])}), ("Lasso", {"alpha": 0.1}), ("RidgeCV", {"cv": 3})],
)
def test_many_targets(name, parameters, X, y):
    Y = np.column_stack([y, y**2])
    assert_same_model(*both(name, parameters, X, Y), X, Y)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    ("name", "parameters", "attributes"),
    [
        ("LassoCV", {"alphas": 20}, "alpha_ alphas_ mse_path_"),
        ("LassoCV", {"alphas": 9, "positive": True, "cv": TimeSeriesSplit(3)}, "alphas_ mse_path_"),
        ("ElasticNetCV", {"alphas": 9, "l1_ratio": [0.2, 0.9]}, "alphas_ l1_ratio_ mse_path_"),
        ("ElasticNetCV", {"alphas": [0.01, 1, 0.1]}, "alpha_ alphas_ mse_path_"),
        ("RidgeCV", {"alphas": [0.1, 3, 10, 100]}, "alpha_ best_score_"),
        ("RidgeCV", {"cv": ShuffleSplit(3, random_state=0)}, "alpha_ best_score_"),
        ("LogisticRegressionCV", {"Cs": 4}, "C_ Cs_ scores_ coefs_paths_"),
        (
            "LogisticRegressionCV",
            {
                "Cs": [0.03, 1],
                "l1_ratios": [0.1, 0.5, 1],
                "solver": "saga",
                "cv": 3,
                "scoring": "neg_log_loss",
                "class_weight": "balanced",
                "use_legacy_attributes": False,
            },
            "C_ l1_ratio_ scores_ coefs_paths_",
        ),
    ],
)
def test_cross_validation_is_scikit_learns(name, parameters, attributes, weighted, X, y, random):
    y, weights = target_for(name, y), random.uniform(0, 4, len(y)) if weighted else None
    ours, theirs = both(name, parameters, X, y, sample_weight=weights)
    assert_same_model(ours, theirs, X, y)
    for attribute in attributes.split():
        found, expected = getattr(ours, attribute), getattr(theirs, attribute)
        if isinstance(expected, dict):
            assert found.keys() == expected.keys()
            found, expected = list(found.values()), list(expected.values())
        assert np.shape(found) == np.shape(expected)
        assert_allclose(found, expected, atol=1e-4)
    if name != "RidgeCV":
        assert ours.plot().get_xscale() == "log"


def test_a_splitter_gets_the_groups(X, y):
    groups = np.arange(len(y)) % 7
    splits = list(GroupKFold(3).split(X, y, groups))
    grouped = vrsolver.LassoCV(alphas=5, cv=GroupKFold(3)).fit(X, y, groups=groups)
    assert_array_equal(grouped.mse_path_, vrsolver.LassoCV(alphas=5, cv=splits).fit(X, y).mse_path_)


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("LogisticRegression", {"solver": "liblinear"}, "penalises the intercept"),
        ("LogisticRegression", {"C": 0}, "C is 0"),
        ("LogisticRegression", {"penalty": "l3"}, "penalty is 'l3'"),
        ("LogisticRegressionCV", {"refit": False}, "refit=False"),
        ("TweedieRegressor", {"power": 3}, "power=3"),
        ("TweedieRegressor", {"link": "log"}, "link='log'"),
        ("TweedieRegressor", {"power": 1.5, "link": "identity"}, "link='identity'"),
        ("ElasticNet", {"l1_ratio": 2}, "l1_ratio is 2"),
        ("ElasticNetCV", {"l1_ratio": 0}, "list of alphas"),
        ("Lasso", {"alpha": np.nan}, "alpha is nan"),
        ("Ridge", {"options": {"l2": 1}}, "options holds 'l2'"),
        ("LogisticRegression", {"solver": "lbgfs"}, "solver is 'lbgfs'; it must be 'lbfgs' or"),
        ("LogisticRegression", {"class_weight": "balance"}, "class_weight"),
        ("LogisticRegression", {"dual": "no"}, "dual is 'no'"),
        ("LogisticRegression", {"intercept_scaling": -1}, "intercept_scaling is -1"),
        ("LogisticRegressionCV", {"solver": "svd"}, "solver is 'svd'"),
        ("LogisticRegressionCV", {"refit": "False"}, "refit is 'False'"),
        ("PoissonRegressor", {"solver": "saga"}, "solver is 'saga'"),
        ("Ridge", {"solver": "newton-cg"}, "solver is 'newton-cg'"),
        ("Ridge", {"positive": "False"}, "positive is 'False'"),
        ("Ridge", {"random_state": "one"}, "random_state is 'one'"),
        ("RidgeCV", {"gcv_mode": "qr", "cv": 3}, "gcv_mode is 'qr'"),
        ("Lasso", {"selection": "cyclical"}, "selection is 'cyclical'"),
        ("Lasso", {"max_iter": -5}, "max_iter is -5"),
        ("LassoCV", {"precompute": "yes"}, "precompute is 'yes'"),
    ],
)
def test_another_model_is_refused(name, parameters, message, X, y):
    with pytest.raises(ValueError, match=message):
        getattr(vrsolver, name)(**parameters).fit(X, target_for(name, y))


def test_a_solvers_arguments_change_nothing(X, y):
    tuned = vrsolver.LogisticRegression(solver="saga", max_iter=1, tol=0.5, random_state=3)
    assert_array_equal(tuned.fit(X, y > 0).coef_, vrsolver.LogisticRegression().fit(X, y > 0).coef_)


def test_a_warm_start_begins_at_the_last_fit(X, y):
    lasso = vrsolver.Lasso(0.1, warm_start=True)
    objective = lasso.fit(X, y).report_.objective
    assert lasso.fit(X, y).report_.trace[0].objective == pytest.approx(objective)


@pytest.mark.parametrize("name", ["Lasso", "LogisticRegression", "PoissonRegressor"])
def test_a_warm_start_survives_new_columns(name, X, y):
    cities, y = np.array(["Bern", "Oslo", "Rome"])[np.arange(200) // 80], target_for(name, y)
    cold = getattr(vrsolver, name)(tol=1e-12)
    warm = clone(cold).set_params(warm_start=True)
    for rows in (slice(160), slice(200), slice(80, 200), slice(160)):
        frame = {"city": cities[rows], "x": 5 * X[rows, 0]}
        expected = cold.fit(frame, y[rows]).coef_
        assert_allclose(warm.fit(frame, y[rows]).coef_, expected, atol=1e-5)


def test_a_warm_start_survives_new_classes(X, y):
    warm = vrsolver.LogisticRegression(warm_start=True, tol=1e-12)
    for labels in (y > 0, np.digitize(y, [0, 1]), np.digitize(y, [0, 1]) + 1):
        assert_same_model(
            warm.fit(X, labels), both("LogisticRegression", {}, X, labels)[1], X, labels
        )


@pytest.mark.parametrize("tol", [0, 1e-20, 1e-15])
@pytest.mark.parametrize("name", [name for name in NAMES if name != "RidgeCV"])
def test_a_tol_beyond_rounding_error_is_no_failure(name, tol, X, y):
    parameters = {"alpha": 0.01} if name in ("Lasso", "ElasticNet") else {}
    ours = getattr(vrsolver, name)(tol=tol, **parameters).fit(X, y := target_for(name, y))
    assert ours.report_.converged
    assert_same_model(ours, both(name, parameters, X, y)[1], X, y)


@pytest.mark.parametrize("targets", [1, 2])
def test_coefficients_cannot_be_changed(targets, X):
    fitted = vrsolver.Ridge().fit(X, X[:, :targets])
    for estimator in (fitted, pickle.loads(pickle.dumps(fitted))):
        with pytest.raises(ValueError, match="read-only"):
            estimator.coef_[:] = 0
        with pytest.raises((ValueError, TypeError), match=r"read-only|does not support"):
            estimator.intercept_[...] = 0
        with pytest.raises(AttributeError):
            estimator.coef_ = 0


def fit_and_predict(estimator, X, y):
    return clone(estimator).fit(X, y).predict(X)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("estimator", ESTIMATORS, ids=repr)
def test_pipelines_searches_and_forks(estimator, X, y):
    y = y > 0.5 if is_classifier(estimator) else np.exp(y / 2)
    estimator = clone(estimator).set_params(options={"threads": 2})
    pipeline = make_pipeline(StandardScaler(), estimator)
    grid = {f"{pipeline.steps[1][0]}__fit_intercept": [False, True]}
    serial, parallel = (
        GridSearchCV(pipeline, grid, cv=2, n_jobs=jobs, error_score="raise").fit(X, y)
        for jobs in (1, 2)
    )
    assert_allclose(*(search.cv_results_["mean_test_score"] for search in (serial, parallel)))
    assert_array_equal(pickle.loads(pickle.dumps(parallel)).predict(X), serial.predict(X))
    expected = fit_and_predict(estimator, X, y)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_array_equal(pool.apply_async(fit_and_predict, (estimator, X, y)).get(60), expected)
