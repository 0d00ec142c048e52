"""Labels, scorers and classes without weight. scikit-learn gives the expected values."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import both, pair
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import linear_model, metrics
from sklearn.datasets import load_iris
from sklearn.ensemble import BaggingClassifier
from sklearn.model_selection import KFold, StratifiedKFold, cross_val_score

import vrsolver
from vrsolver import InputError, LinearModel

pytestmark = pytest.mark.filterwarnings(
    "ignore::FutureWarning",
    "ignore::sklearn.exceptions.UndefinedMetricWarning",
    "ignore:The least populated class",
)
TIGHT = {"tol": 1e-12, "max_iter": 10_000}
SEARCH = {"Cs": [1e-3, 0.05, 3], "use_legacy_attributes": False, **TIGHT}


@pytest.mark.parametrize("classes", [(1, 2), (-1, 1), (0, 5), (False, True), ("no", "yes")])
@pytest.mark.parametrize(
    "scoring",
    ["recall", "precision", "f1", "jaccard", "neg_brier_score", "neg_log_loss", "roc_auc"],
)
def test_the_folds_score_the_later_class(scoring, classes, X, y):
    labels = np.array(classes)[(y > 1.2).astype(int)]
    ours, theirs = both("LogisticRegressionCV", X, labels, scoring=scoring, cv=3, **SEARCH)
    assert_allclose(ours.scores_, theirs.scores_, atol=1e-5)
    assert ours.C_ == theirs.C_
    if 1 in classes:
        assert ours.score(X, labels) == pytest.approx(theirs.score(X, labels), abs=1e-5)


@pytest.mark.parametrize("scoring", ["average_precision", "f1", "f1_macro", "neg_brier_score"])
def test_text_labels_score_as_0_and_1_do(scoring, X, y):
    search = {"scoring": scoring, **SEARCH}
    ours = vrsolver.LogisticRegressionCV(**search).fit(X, labels := np.where(y > 1, "b", "a"))
    single = linear_model.LogisticRegression(C=3, **TIGHT)
    expected = cross_val_score(single, X, y > 1, scoring=scoring)
    assert_allclose(ours.scores_[:, 0, -1], expected, atol=1e-5)
    single.set_params(C=ours.C_).fit(X, y > 1)
    expected = metrics.get_scorer(scoring)(single, X, y > 1)
    assert ours.score(X, labels) == pytest.approx(expected, abs=1e-5)


def test_a_scorers_own_positive_class_stays(X, y):
    labels, scorer = np.where(y > 1, "b", "a"), metrics.make_scorer(metrics.f1_score, pos_label="a")
    ours = vrsolver.LogisticRegressionCV(scoring=scorer, **SEARCH).fit(X, labels)
    single = linear_model.LogisticRegression(C=3, **TIGHT)
    assert_allclose(ours.scores_[:, 0, -1], cross_val_score(single, X, labels, scoring=scorer))
    assert scorer._kwargs == {"pos_label": "a"}


@pytest.mark.parametrize("scoring", ["neg_log_loss", "neg_brier_score", "top_k_accuracy"])
def test_a_fold_may_hold_out_no_row_of_a_class(scoring, X, y):
    labels = np.digitize(y, [0, 1])
    labels[:3] = 7
    ours, theirs = both("LogisticRegressionCV", X, labels, scoring=scoring, **SEARCH)
    assert_allclose(ours.scores_, theirs.scores_, atol=1e-5)
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-4)


def test_iris_in_its_sorted_order():
    X, y = load_iris(return_X_y=True)
    ours, theirs = both("LogisticRegressionCV", X, y, scoring="neg_log_loss", cv=KFold(5), **SEARCH)
    assert_allclose(ours.scores_, theirs.scores_, atol=1e-4)


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("count", [2, 3])
def test_a_fold_may_train_on_no_row_of_a_class(count, intercept, X, y):
    labels = np.digitize(y, [0.5][: count - 2])
    labels[:9] = 5
    search = {"scoring": "neg_brier_score", "cv": KFold(4), "fit_intercept": intercept, **SEARCH}
    ours, theirs = both("LogisticRegressionCV", X, labels, **search)
    assert_allclose(ours.scores_, theirs.scores_, atol=1e-5)
    assert_allclose(ours.coefs_paths_[..., :6], theirs.coefs_paths_[..., :6], atol=1e-3)


@pytest.mark.parametrize("as_frame", [False, True])
@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("by_class", [False, True])
@pytest.mark.parametrize(
    ("classes", "absent"), [("ab", "a"), ("ab", "b"), ("abc", "a"), ("abc", "ac"), ("abcd", "b")]
)
def test_a_class_without_weight_stays(classes, absent, by_class, intercept, as_frame, X, y):
    labels = np.array(list(classes))[np.digitize(y, [0.5, 1.5, 2.5][: len(classes) - 1])]
    weights = None if by_class else 2.0 * ~np.isin(labels, list(absent))
    shared = {"fit_intercept": intercept, "tol": 1e-12}
    shared["class_weight"] = dict.fromkeys(absent, 0) if by_class else None
    theirs = linear_model.LogisticRegression(max_iter=10_000, **shared).fit(X, labels, weights)
    rows, loss = pd.DataFrame(X) if as_frame else X, "multinomial" if classes[2:] else "logistic"
    for ours in (vrsolver.LogisticRegression(**shared), LinearModel(loss, **shared)):
        ours = pickle.loads(pickle.dumps(ours.fit(rows, labels, weights)))
        assert ours.report_.converged
        assert_array_equal(ours.classes_, theirs.classes_)
        assert_allclose(ours.coef_, theirs.coef_, atol=1e-4)
        assert_allclose(ours.predict_proba(rows), theirs.predict_proba(X), atol=1e-4)
        # Two classes without weight tie.
        predicted = np.array([ours.predict(rows), theirs.predict(X)])
        assert_array_equal(*np.where(np.isin(predicted, list(absent)), "", predicted))
        margins = np.squeeze(X @ ours.coef_.T + ours.intercept_)
        assert_allclose(ours.decision_function(rows), margins, atol=1e-12)


@pytest.mark.parametrize("C", [1.0, np.inf])
def test_rows_without_weight_are_neither_balanced_nor_learned(C, X, y):
    labels = np.where(X[:, 0] > 1.5, 2, y > 0)
    kept, parameters = labels < 2, {"C": C, "class_weight": "balanced", **TIGHT}
    ours = vrsolver.LogisticRegression(**parameters).fit(X, labels, kept)
    # A softmax of two classes splits each coefficient in half, which halves its penalty.
    theirs = linear_model.LogisticRegression(**parameters | {"C": 2 * C}).fit(X[kept], labels[kept])
    assert_allclose(ours.predict_proba(X)[:, :2], theirs.predict_proba(X), atol=1e-5)
    assert np.isfinite(ours.predict_log_proba(X)).all()


@pytest.mark.parametrize("common", [1, 2])
def test_bagging_with_a_rare_class(common, random):
    X, y = random.normal(size=(300, 4)), np.arange(300) % common
    y[:5] = common
    bagging = {"n_estimators": 30, "max_samples": 100, "random_state": 0, "oob_score": True}
    members = pair("LogisticRegression", **TIGHT)
    ours, theirs = (BaggingClassifier(each, **bagging).fit(X, y) for each in members)
    assert any(common not in y[rows] for rows in ours.estimators_samples_)
    assert_allclose(ours.predict_proba(X), theirs.predict_proba(X), atol=1e-5)
    assert ours.oob_score_ == theirs.oob_score_


@pytest.mark.parametrize(
    "convert",
    [
        lambda y: pd.Series(y, dtype="boolean"),
        lambda y: pd.Series(y, dtype="Int64") + 1,
        lambda y: pd.Series(y, dtype="category"),
        lambda y: pd.Series(y, dtype="bool[pyarrow]"),
        lambda y: pd.Categorical(np.where(y, "b", "a"), ["b", "c", "a"]),
        lambda y: pd.Series(np.where(y, "b", "a"), dtype="string"),
        lambda y: pl.Series(np.where(y, "b", "a"), dtype=pl.Categorical),
        lambda y: pa.array(np.where(y, "b", "a")),
        lambda y: np.where(y, 2.0, -3.0).tolist(),
    ],
)
def test_each_form_of_labels(convert, X, y):
    labels, search = convert(y > 1), {"scoring": "f1", "cv": StratifiedKFold(3), **SEARCH}
    ours, theirs = both("LogisticRegressionCV", X, labels, **search)
    assert_array_equal(ours.classes_, theirs.classes_)
    assert_allclose(ours.scores_, theirs.scores_)


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA])
@pytest.mark.parametrize("convert", [list, lambda y: np.array(y, object), pd.Series])
@pytest.mark.parametrize(
    "estimator",
    [vrsolver.LogisticRegression(), vrsolver.LogisticRegressionCV(), LinearModel("logistic")],
    ids=repr,
)
def test_a_missing_label_is_named(estimator, convert, missing, X):
    with pytest.raises(InputError, match=r"y has a missing value, .*, in row 3"):
        estimator.fit(X[:4], convert(["a", "b", "a", missing]))


def test_other_faults_among_objects_are_named(X):
    with pytest.raises(InputError, match="y holds int and str values"):
        vrsolver.LogisticRegression().fit(X[:3], np.array(["a", 1, "a"], object))
    with pytest.raises(InputError, match="y has a missing value, <NA>, in row 1"):
        vrsolver.Ridge().fit(X[:3], [1, pd.NA, 2])
    with pytest.raises(InputError, match="cluster has a missing value, None, in row 2"):
        vrsolver.Data(X[:3], [1, 2, 3], cluster=["a", "b", None])
