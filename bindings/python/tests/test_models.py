"""What scikit-learn lacks, against SciPy or the conditions of an optimum."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.stats
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import linear_model, metrics
from sklearn.model_selection import PredefinedSplit, cross_val_predict, cross_val_score

import vrsolver
from vrsolver import Data, InputError, LinearModel, Model

TIGHT = {"tolerance": 1e-13}


def test_limits(X, y):
    limits = [-0.1, -0.1, 0, 0, -np.inf, 0.2], 0.5
    ours = LinearModel(l2=0, lower=limits[0], upper=limits[1], fit_intercept=False, tol=1e-13)
    expected = scipy.optimize.lsq_linear(X, y, limits, method="bvls").x
    assert_allclose(ours.fit(X, y).coef_, expected, atol=1e-6)


def test_limits_and_factors_by_name(X, y):
    frame = {"a": X[:, 1], "kind": np.where(X[:, 0] > 0, "up", "down")}
    named = {"lower": {"a": 0}, "penalty_factors": {"kind": 9, "kind=up": 2}}
    listed = {"lower": [0, -np.inf, -np.inf], "penalty_factors": [1, 9, 2]}
    models = [vrsolver.fit(Data(frame, y), loss="squared", **given) for given in (named, listed)]
    assert models[0].to_bytes() == models[1].to_bytes()
    with pytest.raises(InputError, match="lower names 'b'"):
        vrsolver.fit(Data(frame, y), loss="squared", lower={"b": 0})


def test_groups(X, y):
    groups, weights = np.array(list("bbccaa")), {"a": 1, "b": 2, "c": 5}
    fitted = LinearModel(l1=0.1, l2=0, groups=groups, group_weights=[1, 2, 5], tol=1e-13).fit(X, y)
    slopes = X.T @ (y - fitted.predict(X)) / len(y)
    for group in "ab":
        w = fitted.coef_[groups == group]
        expected = 0.1 * weights[group] * w / np.linalg.norm(w)
        assert_allclose(slopes[groups == group], expected, atol=1e-5)
    assert not fitted.coef_[groups == "c"].any()


def test_counts_are_repeated_rows(X, random):
    counts = random.integers(1, 5, (len(X), 2))
    ours = LinearModel("binomial", tol=1e-13).fit(X, counts)
    rows, labels = np.vstack([X, X]), np.repeat([1, 0], len(X))
    theirs = linear_model.LogisticRegression(tol=1e-12).fit(rows, labels, counts.T.ravel())
    assert_allclose(ours.predict(X), theirs.predict_proba(X)[:, 1], atol=1e-6)


def test_offsets_and_the_negative_binomial(X, signal, random):
    offset = random.normal(size=len(X))
    y = random.poisson(np.exp(signal + offset))
    fitted = LinearModel("negative_binomial", l2=0, options={"nb_size": 3}).fit(X, y, offset=offset)
    means = fitted.predict(X, offset=offset)
    assert_allclose(X.T @ ((y - means) / (3 + means)), 0, atol=1e-6)
    assert fitted.model_.parameters == {"l1": 0, "l2": 0, "nb_size": 3}


def test_a_model_remembers_its_offsets(X, y):
    data = Data(X, y, offset=X[:, 0] ** 2)
    model = Model.from_bytes(vrsolver.fit(data, loss="squared").to_bytes())
    with pytest.warns(UserWarning, match="fitted with offsets"):
        assert_allclose(model.predict(X) + X[:, 0] ** 2, model.predict(data))


def test_a_familys_score_is_scikit_learns(X, y):
    y, weights = np.exp(y / 2), np.arange(len(y))
    fitted = LinearModel("tweedie", options={"tweedie_power": 1.2}).fit(X, y)
    expected = metrics.d2_tweedie_score(y, fitted.predict(X), sample_weight=weights, power=1.2)
    assert fitted.score(X, y, weights) == pytest.approx(expected)


@pytest.mark.parametrize("as_frame", [False, True])
@pytest.mark.parametrize("class_weight", ["balanced", {"low": 4}])
def test_class_weights(class_weight, as_frame, X, y):
    labels = np.where(y > 1, "high", "low")
    ours = LinearModel("logistic", class_weight=class_weight, tol=1e-13)
    theirs = linear_model.LogisticRegression(class_weight=class_weight, tol=1e-12).fit(X, labels)
    ours.fit(pd.DataFrame(X) if as_frame else X, labels)
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-5)


def test_cox(X, signal, random):
    times, events = random.exponential(np.exp(-signal)), random.random(len(X)) < 0.7
    strata = np.where(X[:, 2] > 0.5, 7, 3)
    fitted = LinearModel("cox", l2=0).fit(X, np.column_stack([times, events]), stratum=strata)
    at_risk = (times >= times[:, None]) & (strata == strata[:, None])
    risks = at_risk * fitted.predict(X)
    assert_allclose((X - risks @ X / risks.sum(axis=1)[:, None])[events].sum(axis=0), 0, atol=1e-6)

    steps = events * (strata == 7) / risks.sum(axis=1)
    hazard = fitted.model_.baseline_hazard()
    assert hazard.hazards[hazard.strata == 7][-1] == pytest.approx(steps.sum())
    chances = fitted.predict_survival(X[:2], [0.5], stratum=[7, 7])
    assert_allclose(chances[:, 0], np.exp(-steps[times <= 0.5].sum() * fitted.predict(X[:2])))
    assert min(cross_val_score(LinearModel("cox"), X, np.column_stack([times, events]))) > 0.6


def test_standard_errors(X, y):
    line = scipy.stats.linregress(X[:, 0], y)
    found = LinearModel(l2=0, covariance="model").fit({"x": X[:, 0]}, y).inference_
    assert found.names == ["x", "(intercept)"]
    assert_allclose(found.standard_errors, [line.stderr, line.intercept_stderr])
    assert found.p_values[0] == pytest.approx(line.pvalue)
    assert_array_equal(pickle.loads(pickle.dumps(found)).covariance, found.covariance)
    with pytest.raises(InputError, match="penal"):
        LinearModel(covariance="model").fit(X, y)


@pytest.mark.parametrize("as_frame", [False, True])
def test_clustered_errors_of_a_loaded_model(as_frame, X, y):
    clusters = np.array(list("abcdefghij") * 20)
    data = Data(pd.DataFrame(X) if as_frame else X, y > 0, cluster=clusters)
    model = Model.from_bytes(vrsolver.fit(data, l2=0).to_bytes())
    design, p = np.column_stack([X, np.ones(len(X))]), model.predict(X)
    sums = pd.DataFrame(design * (p - (y > 0))[:, None]).groupby(clusters).sum().to_numpy()
    bread = np.linalg.inv(design.T * (p * (1 - p)) @ design)
    expected = bread @ sums.T @ sums @ bread * 10 / 9
    assert_allclose(model.infer(data, "clustered").covariance, expected, rtol=1e-6)


def test_scores(X, y):
    model = vrsolver.fit(data := Data(X, y > 0))
    assert model.score(data, "auc") == pytest.approx(metrics.roc_auc_score(y > 0, model.predict(X)))
    assert model.score(data) == pytest.approx(2 * metrics.log_loss(y > 0, model.predict(X)))


def test_a_path_is_scikit_learns(X, y):
    path = vrsolver.fit_path(Data(X, y), loss="squared", intercept=False, path_length=7, **TIGHT)
    alphas, expected, _ = linear_model.lasso_path(X, y, alphas=7, eps=1e-4, tol=1e-13)
    assert_allclose(path.penalties, alphas)
    for model, coefficients in zip(
        pickle.loads(pickle.dumps(path)).models, expected.T, strict=True
    ):
        assert_allclose(model.sparse_coefficients.toarray()[0], coefficients, atol=1e-6)
    assert_allclose(path.sparse_coefficients.toarray(), expected.T, atol=1e-6)
    assert_allclose(path.intercepts, np.zeros((7, 1)))
    assert_allclose(path.plot().lines[0].get_ydata(), expected[0], atol=1e-6)


@pytest.mark.parametrize("as_frame", [False, True])
def test_held_out_predictions_and_progress(as_frame, X, y):
    folds, records = np.arange(len(y)) % 4, []
    data = (
        Data(pd.DataFrame(X), y, fold=folds, sort_rows=True) if as_frame else Data(X, y, fold=folds)
    )
    settings = {"loss": "squared", "keep_predictions": True, "progress": records.append, **TIGHT}
    found = copy.deepcopy(vrsolver.cross_validate(data, [1, 0.05], **settings))
    expected = cross_val_predict(
        linear_model.Lasso(0.05, tol=1e-13), X, y, cv=PredefinedSplit(folds)
    )
    assert_allclose(found.predictions[:, 1], expected, atol=1e-5)
    assert_array_equal(found.folds, folds)
    assert found.scores["absolute_error"][1] == pytest.approx(np.abs(expected - y).mean(), 1e-5)
    assert found.best_model is found.models[1]
    assert {(r.fold, r.folds, r.path_length) for r in records} == {(k, 4, 2) for k in range(5)}
    assert_array_equal(found.plot_scores().lines[0].get_ydata(), found.scores["deviance"])


def test_models_pickle_and_save(X, y, tmp_path):
    model = vrsolver.fit(Data(np.column_stack([X, X[:, 0]]), y), loss="squared", l2=0)
    restored = pickle.loads(pickle.dumps(model))
    assert restored.report.trace[-1].objective == model.report.trace[-1].objective
    assert list(restored.report.aliased) == [6]
    restored.save(tmp_path / "modèle")
    assert (tmp_path / "modèle").read_bytes() == model.to_bytes()
    with pytest.raises(OSError, match="absent"):
        Model.load(tmp_path / "absent")
    with pytest.raises(InputError):
        Model.from_bytes(model.to_bytes()[:-1])
    with pytest.raises(ValueError, match="read-only"):
        model.coefficients[0, 0] = 1
    assert Model.from_coefficients("squared", [2, 3], 1).predict([[1, 1]]) == [6]


def test_failures_are_pythons_own(X, y):
    with pytest.raises(ValueError, match=r"nearest is .tolerance") as caught:
        vrsolver.fit(Data(X, y), tolerence=1)
    assert pickle.loads(pickle.dumps(caught.value)).status == "option_error"
    with pytest.raises(MemoryError):
        vrsolver.fit(Data(X, y), loss="squared", max_memory=1)
    with pytest.warns(vrsolver.ConvergenceWarning):
        fitted = vrsolver.LogisticRegression(options={"max_passes": 1}).fit(X, y > 0)
    assert fitted.report_.status == "max_passes"
