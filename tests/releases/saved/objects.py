"""objects.py save FOLDER: a release pickles its fits, with its answers to each question.
objects.py check FOLDER: this package opens them, and must give those answers.
"""

import contextlib
import lzma
import pickle
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone

import vrsolver as vrs

INDEX = np.arange(1, 31)
X = np.sin(np.outer(INDEX, [1, 2, 3]))
Y = X @ [2, -1, 0] + np.cos(INDEX**2)
FRAME = pd.DataFrame({"city": ["Oslo", "Rome", "Bern"] * 10, "x": X[:, 0], "years": 1 + INDEX % 2})
ROWS = {"matrix": X, "frame": FRAME}
TARGETS = {
    "number": Y,
    "two numbers": np.column_stack([Y, Y**2]),
    "positive": np.exp(Y / 2),
    "answer": np.where(Y > 0, "yes", "no"),
    "grade": np.digitize(Y, [-1, 1]) + 1,
    "survival": np.column_stack([np.exp(-Y), X[:, 2] < 0.5]),
}
PENALTIES = [0.1, 0.01]

QUESTIONS: dict[str, Callable[[Any, Any, Any], object]] = {
    "predict": lambda fit, rows, _: fit.predict(rows),
    "probability": lambda fit, rows, _: fit.predict_proba(rows),
    "margin": lambda fit, rows, _: fit.decision_function(rows),
    "survival": lambda fit, rows, _: fit.predict_survival(rows, [0.5, 2]),
    "last": lambda fit, rows, _: fit.models[-1].predict(rows),
    "best": lambda fit, rows, _: fit.best_model.predict(rows),
    "one_se": lambda fit, rows, _: fit.one_se_model.predict(rows),
    "score": lambda fit, rows, y: fit.score(rows, y),
    "scores": lambda fit, *_: fit.scores["deviance"],
    "objective": lambda fit, *_: fit.report_.objective,
    "errors": lambda fit, *_: fit.inference_.standard_errors,
    "pickles again": lambda fit, rows, _: pickle.loads(pickle.dumps(fit)).predict(rows),
    # Only that these work is promised.
    "repr": lambda fit, *_: bool(repr(fit)),
    "refits": lambda fit, rows, y: np.shape(clone(fit).fit(rows, y).predict(rows)),
}
ATTRIBUTES = [
    *("coef_", "intercept_", "classes_", "feature_names_in_", "n_features_in_", "alpha_", "C_"),
    *("coefficients", "intercepts", "names", "penalties", "nonzeros", "x"),
    *("folds", "predictions", "standard_errors"),
]


def fits() -> list[tuple[object, str, str]]:
    """Each fit, with the names of its rows and its target."""
    estimators: list[tuple[Any, str, str]] = [
        (vrs.LogisticRegression(), "matrix", "answer"),
        (vrs.LogisticRegression(), "frame", "grade"),
        (vrs.LogisticRegressionCV(Cs=[0.1, 1], cv=3), "matrix", "grade"),
        (vrs.Ridge(), "matrix", "two numbers"),
        (vrs.RidgeCV(), "matrix", "number"),
        (vrs.Lasso(0.1), "frame", "number"),
        (vrs.LassoCV(alphas=PENALTIES, cv=3), "matrix", "number"),
        (vrs.ElasticNet(0.1), "matrix", "number"),
        (vrs.ElasticNetCV(alphas=PENALTIES, cv=3), "frame", "number"),
        (vrs.PoissonRegressor(), "matrix", "positive"),
        (vrs.GammaRegressor(), "matrix", "positive"),
        (vrs.TweedieRegressor(power=1.5), "matrix", "positive"),
        (vrs.LinearModel("cox"), "matrix", "survival"),
        (
            vrs.LinearModel("poisson", l2=0, covariance="model", columns={"exposure": "years"}),
            "frame",
            "positive",
        ),
    ]
    data = vrs.Data(FRAME, TARGETS["answer"])
    results = [
        vrs.fit(data),
        vrs.fit_path(data, penalties=PENALTIES),
        vrs.cross_validate(data, penalties=PENALTIES, keep_predictions=True),
        vrs.minimize(lambda x, i: (((x - Y[i]) ** 2).sum() / 2, [(x - Y[i]).sum()]), [0], terms=30),
    ]
    fitted = [(e.fit(ROWS[rows], TARGETS[y]), rows, y) for e, rows, y in estimators]
    return fitted + [(result, "frame", "answer") for result in results]


def ask(question: str, fit: object, rows: str, target: str) -> object:
    if question in ATTRIBUTES:
        return getattr(fit, question)
    return QUESTIONS[question](fit, ROWS[rows], TARGETS[target])


def save(file: Path) -> None:
    cases = []
    for fit, rows, target in fits():
        # Before any question, which might fill a cache in the object.
        pickled = pickle.dumps(fit)
        answers = {}
        for question in [*QUESTIONS, *ATTRIBUTES]:
            with contextlib.suppress(AttributeError, TypeError, ValueError):
                answers[question] = ask(question, fit, rows, target)
        print(type(fit).__name__, "answers", ", ".join(answers))
        cases.append((type(fit).__name__, pickled, rows, target, answers))
    file.write_bytes(lzma.compress(pickle.dumps(cases)))


def assert_same(new: Any, old: Any) -> None:  # noqa: ANN401
    assert isinstance(new, type(old)), f"a {type(old)} has become a {type(new)}"
    if isinstance(old, dict):
        for key in old:
            assert_same(new[key], old[key])
    elif np.asarray(old).dtype.kind == "f":
        np.testing.assert_allclose(new, old, rtol=1e-10, strict=True)
    else:
        np.testing.assert_array_equal(new, old, strict=True)


def check(file: Path) -> bool:
    passed = True
    for name, pickled, rows, target, answers in pickle.loads(lzma.decompress(file.read_bytes())):
        assert answers
        for question, old in answers.items():
            try:
                assert_same(ask(question, pickle.loads(pickled), rows, target), old)
            except Exception:
                print(f"{name} of a {rows}, {question}: {traceback.format_exc()}")
                passed = False
    return passed


if __name__ == "__main__":
    action, folder = sys.argv[1:]
    if action == "save":
        save(Path(folder) / "fits.pickle.xz")
    else:
        sys.exit(not check(Path(folder) / "fits.pickle.xz"))
