"""scikit-learn."""

from collections.abc import Iterator
from functools import partial

from sklearn.linear_model import Lasso, LogisticRegression, PoissonRegressor

from ..cases import Case
from ..datasets import Form
from .entry import Entry, Fit
from .estimator import NO_ITERATION_LIMIT, estimator_fit

LARGEST_HESSIAN = 2000


def _prepare(case: Case, solver: str, form: Form) -> Fit:
    data = case.data

    def make(tolerance: float, _threads: int) -> object:
        shared = {"tol": tolerance, "max_iter": NO_ITERATION_LIMIT, "fit_intercept": case.intercept}
        if case.loss == "squared":
            return Lasso(alpha=case.l1, precompute=form == "dense", **shared)
        if case.loss == "poisson":
            return PoissonRegressor(alpha=case.l2, solver=solver, **shared)
        cost = 1 / (data.rows * case.l2)
        return LogisticRegression(C=cost, solver=solver, random_state=0, **shared)

    matrix = data.by_columns(form) if case.loss == "squared" else data.by_rows(form)
    return estimator_fit(case, make, matrix, data.labels)


def _solvers(case: Case) -> list[str]:
    if not case.is_smooth:
        return ["Lasso"] if case.loss == "squared" and not case.is_path else []
    if case.loss == "poisson":
        return ["newton-cholesky", "lbfgs"]
    outputs = len(set(case.data.labels)) if case.loss == "multinomial" else 1
    direct = ["newton-cholesky"] if case.data.cols * outputs <= LARGEST_HESSIAN else []
    return [*direct, "newton-cg", "lbfgs", "saga"]


def entries(case: Case) -> Iterator[Entry]:
    for solver in _solvers(case):
        for form in case.data.forms():
            yield Entry("scikit-learn", f"{solver}, {form}", partial(_prepare, case, solver, form))
