"""scikit-learn."""

from collections.abc import Iterator
from functools import partial

from sklearn.linear_model import Lasso, LogisticRegression, PoissonRegressor, Ridge

from ..cases import Case
from ..datasets import Form
from .entry import Entry, Fit
from .estimator import NO_ITERATION_LIMIT, EstimatorFit

LARGEST_HESSIAN = 5000


def _prepare(case: Case, solver: str, form: Form) -> Fit:
    data = case.data

    def make(tolerance: float, _threads: int) -> object:
        shared = {"tol": tolerance, "max_iter": NO_ITERATION_LIMIT, "fit_intercept": case.intercept}
        if solver == "Lasso":
            return Lasso(alpha=case.l1, precompute=form == "dense", **shared)
        if case.loss == "squared":
            return Ridge(alpha=case.l2 * data.rows, solver=solver, random_state=0, **shared)
        if case.loss == "poisson":
            return PoissonRegressor(alpha=case.l2, solver=solver, **shared)
        cost = 1 / (data.rows * case.l2)
        return LogisticRegression(C=cost, solver=solver, random_state=0, **shared)

    matrix = data.by_columns(form) if solver == "Lasso" else data.by_rows(form)
    return EstimatorFit(case, make, matrix, data.labels)


def _solvers(case: Case) -> list[str]:
    if not case.is_smooth:
        return ["Lasso"] if case.loss == "squared" else []
    if case.loss == "squared":  # On sparse data Ridge's others refuse, or run sparse_cg.
        return ["sparse_cg", "lsqr"]
    outputs = len(set(case.data.labels)) if case.loss == "multinomial" else 1
    direct = ["newton-cholesky"] if case.data.cols * outputs <= LARGEST_HESSIAN else []
    if case.loss == "poisson":
        return [*direct, "lbfgs"]
    return [*direct, "newton-cg", "lbfgs", "saga"]


def entries(case: Case) -> Iterator[Entry]:
    for solver in _solvers(case):
        for form in case.peer_forms():
            yield Entry("scikit-learn", f"{solver}, {form}", partial(_prepare, case, solver, form))
