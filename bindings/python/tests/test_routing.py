"""Groups and weights on their way to splitters and scorers, beside scikit-learn's estimators."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn import config_context, linear_model, metrics
from sklearn.model_selection import GroupKFold, KFold, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import vrsolver
from vrsolver import InputError

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")
SEARCHES = {
    "LassoCV": ({"alphas": 5, "tol": 1e-12}, "mse_path_"),
    "ElasticNetCV": ({"alphas": 5, "tol": 1e-12}, "mse_path_"),
    "RidgeCV": ({}, "best_score_"),
    "LogisticRegressionCV": ({"Cs": 3, "tol": 1e-12, "use_legacy_attributes": False}, "scores_"),
}
GROUPS = np.arange(200) % 7
WEIGHTS = 0.1 + np.arange(200) % 5


@pytest.fixture
def routing():
    with config_context(enable_metadata_routing=True):
        yield


def search(module, name, **parameters):
    return getattr(module, name)(**SEARCHES[name][0], **parameters)


def scores_of(estimator):
    return getattr(estimator, SEARCHES[type(estimator).__name__][1])


def in_pipeline(estimator):
    return make_pipeline(StandardScaler().set_fit_request(sample_weight=False), estimator)


def scorer_for(name):
    if name == "RidgeCV":
        return metrics.make_scorer(metrics.mean_absolute_error, greater_is_better=False)
    return metrics.make_scorer(metrics.accuracy_score)


@pytest.mark.usefixtures("routing")
@pytest.mark.parametrize("name", SEARCHES)
def test_groups_reach_the_splitter(name, X, y):
    theirs = in_pipeline(search(linear_model, name, cv=GroupKFold(3))).fit(X, y > 0, groups=GROUPS)
    for ours, keyword in [
        (search(vrsolver, name, cv=GroupKFold(3)), "groups"),
        (search(vrsolver, name, cv=GroupKFold(3)).set_fit_request(groups=True), "groups"),
        (search(vrsolver, name, cv=GroupKFold(3).set_split_request(groups="site")), "site"),
    ]:
        pipeline = in_pipeline(ours).fit(X, y > 0, **{keyword: GROUPS})
        assert_allclose(scores_of(pipeline[-1]), scores_of(theirs[-1]), atol=1e-5)


@pytest.mark.usefixtures("routing")
@pytest.mark.parametrize("name", SEARCHES)
@pytest.mark.parametrize("inner", [3, GroupKFold(2)])
def test_nested_cross_validation(name, inner, X, y):
    ours, theirs = (
        cross_validate(
            search(module, name, cv=inner), X, y > 0, cv=GroupKFold(3), params={"groups": GROUPS}
        )["test_score"]
        for module in (vrsolver, linear_model)
    )
    assert_allclose(ours, theirs, atol=1e-5)


@pytest.mark.usefixtures("routing")
@pytest.mark.parametrize("wanted", [True, False, "test_weight"])
@pytest.mark.parametrize(
    ("name", "cv"), [("RidgeCV", 4), ("RidgeCV", None), ("LogisticRegressionCV", 4)]
)
def test_a_scorer_gets_what_it_requests(name, cv, wanted, X, y):
    scorer = scorer_for(name).set_score_request(sample_weight=wanted)
    extra = {wanted: WEIGHTS[::-1].tolist()} if isinstance(wanted, str) else {}
    ours, theirs = (
        in_pipeline(
            search(module, name, cv=cv, scoring=scorer).set_fit_request(sample_weight=True)
        ).fit(X, y > 0, sample_weight=WEIGHTS, **extra)
        for module in (vrsolver, linear_model)
    )
    assert_allclose(scores_of(ours[-1]), scores_of(theirs[-1]), atol=1e-5)
    if name == "LogisticRegressionCV" and wanted:
        given = extra or {"sample_weight": WEIGHTS}
        expected = metrics.accuracy_score(
            y > 0, theirs.predict(X), sample_weight=given.get(wanted, WEIGHTS)
        )
        assert ours.score(X, y > 0, **given) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["RidgeCV", "LogisticRegressionCV"])
def test_an_undecided_scorer_gets_the_weights(name, X, y):
    expected = scores_of(search(linear_model, name, cv=3).fit(X, y > 0, WEIGHTS))
    with config_context(enable_metadata_routing=True):
        ours = search(vrsolver, name, cv=3).set_fit_request(sample_weight=True)
        make_pipeline(ours).fit(X, y > 0, sample_weight=WEIGHTS)
    assert_allclose(scores_of(ours), expected, atol=1e-5)


def median_error(y, predicted):
    return np.median(np.abs(y - predicted))


@pytest.mark.parametrize(
    "scoring",
    [
        "neg_max_error",
        metrics.make_scorer(median_error, greater_is_better=False),
        lambda estimator, X, y: -median_error(y, estimator.predict(X)),
    ],
)
def test_a_scorer_without_weights_is_warned_of(scoring, X, y):
    found = []
    for module in (vrsolver, linear_model):
        with pytest.warns(UserWarning, match="does not support sample_weight"):
            found.append(module.RidgeCV(cv=4, scoring=scoring).fit(X, y, WEIGHTS))
    assert found[0].alpha_ == found[1].alpha_
    assert found[0].best_score_ == pytest.approx(found[1].best_score_, 1e-4)


@pytest.mark.parametrize("name", SEARCHES)
def test_nothing_is_ignored_in_silence(name, X, y):
    for cv in (None, 3, list(KFold(3).split(X))):
        with pytest.raises(InputError, match="groups would be ignored"):
            search(vrsolver, name, cv=cv).fit(X, y > 0, groups=GROUPS)
    with pytest.warns(UserWarning, match="groups parameter is ignored"):
        search(vrsolver, name, cv=KFold(3)).fit(X, y > 0, groups=GROUPS)
    with pytest.raises(TypeError, match="takes site only with"):
        search(vrsolver, name).fit(X, y > 0, site=GROUPS)
    with config_context(enable_metadata_routing=True), pytest.raises(TypeError, match="site"):
        search(vrsolver, name).fit(X, y > 0, site=GROUPS)
