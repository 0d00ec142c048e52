"""Which of many minimisers the estimators return. scikit-learn gives the expected values."""

import numpy as np
import pytest
import scipy.sparse
from conftest import both
from numpy.testing import assert_allclose
from sklearn import linear_model

import vrsolver

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore:Setting penalty=None")


@pytest.fixture
def wide(random):
    """Rows of 3,000 columns that share five factors, and a target."""
    factors = random.normal(size=(130, 5))
    X = factors @ random.normal(size=(5, 3000)) + 0.3 * random.normal(size=(130, 3000))
    return X, factors @ [1, -2, 3, 1, 1] + 4


@pytest.fixture
def copies(X):
    return np.column_stack([X, X[:, 0], X[:, 1] - 2 * X[:, 4]])


@pytest.mark.parametrize("convert", [np.array, scipy.sparse.csr_array])
@pytest.mark.parametrize("intercept", [True, False])
def test_more_columns_than_rows(intercept, convert, wide):
    (X, y), weights = wide, np.arange(30) % 4
    ours = vrsolver.Ridge(0, fit_intercept=intercept).fit(convert(X[:30]), y[:30], weights)
    theirs = linear_model.LinearRegression(fit_intercept=intercept).fit(X[:30], y[:30], weights)
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-7)
    assert_allclose(ours.predict(X[30:]), theirs.predict(X[30:]), atol=1e-4)


def test_each_target_has_its_own_alpha(copies, y):
    ours = vrsolver.Ridge([5, 0], tol=1e-12).fit(copies, np.c_[y, y**2])
    assert_allclose(ours.coef_[0], linear_model.Ridge(5).fit(copies, y).coef_, atol=1e-6)
    assert_allclose(
        ours.coef_[1], linear_model.LinearRegression().fit(copies, y**2).coef_, atol=1e-6
    )


def test_the_folds_of_a_ridge(wide):
    X, y = (part[:30] for part in wide)
    ours = vrsolver.RidgeCV([0, 1e4], cv=3).fit(X, y)
    # At exactly 0, the centred rows would make scikit-learn's kernel matrix singular.
    theirs = linear_model.RidgeCV([1e-6, 1e4], cv=3).fit(X, y)
    assert ours.alpha_ == 0
    assert ours.best_score_ == pytest.approx(theirs.best_score_, abs=1e-6)
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-7)


@pytest.mark.parametrize(
    ("name", "parameters", "cuts"),
    [
        ("LogisticRegression", {"C": np.inf}, [0]),
        ("LogisticRegression", {"penalty": None}, [0, 1]),
        ("LogisticRegressionCV", {"Cs": [1e-4, np.inf], "use_legacy_attributes": False}, [0]),
        ("PoissonRegressor", {"alpha": 0}, None),
        ("GammaRegressor", {"alpha": 0}, None),
        ("TweedieRegressor", {"alpha": 0}, None),
        ("TweedieRegressor", {"alpha": 0, "power": 1.5}, None),
    ],
    ids=str,
)
def test_copies_share_their_coefficient(name, parameters, cuts, copies, y):
    y = np.digitize(y, cuts) if cuts else np.exp(y / 2)
    ours, theirs = both(name, copies, y, tol=1e-12, max_iter=10_000, **parameters)
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-5)
    if name.endswith("CV"):
        assert_allclose(ours.coefs_paths_, theirs.coefs_paths_, atol=1e-4)


@pytest.mark.parametrize(
    "estimator",
    [
        vrsolver.Lasso(0),
        vrsolver.LinearModel(l2=0),
        vrsolver.Ridge(0, options={"least_norm": False}),
    ],
    ids=repr,
)
def test_the_others_keep_the_librarys_choice(estimator, copies, X, y):
    expected = linear_model.LinearRegression().fit(X, y).coef_
    assert_allclose(estimator.fit(copies, y).coef_, [*expected, 0, 0], atol=1e-6)


def test_limits_are_not_refused(copies, y):
    expected = linear_model.LinearRegression(positive=True).fit(copies, y).predict(copies)
    for ours in (vrsolver.Ridge(0, positive=True), vrsolver.Ridge(0, options={"lower": 0})):
        assert_allclose(ours.fit(copies, y).predict(copies), expected, atol=1e-3)
