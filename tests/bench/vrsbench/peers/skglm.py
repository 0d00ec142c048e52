"""skglm, through its solver classes, which skip the estimators' input checks."""

from collections.abc import Iterator
from functools import partial

from skglm.datafits import Logistic, Quadratic
from skglm.penalties import L1_plus_L2
from skglm.solvers import AndersonCD, ProxNewton

from ..cases import Case, Solution
from ..datasets import Form
from ..timing import timed
from .entry import Entry, Fit

ITERATION_LIMIT = 1000


def _prepare(case: Case, form: Form) -> Fit:
    matrix, cols = case.data.by_columns(form), case.data.cols
    solver, loss = (ProxNewton, Logistic) if case.loss == "logistic" else (AndersonCD, Quadratic)
    penalty = L1_plus_L2(case.l1 + case.l2, case.l1 / (case.l1 + case.l2))

    def fit(tolerance: float, _threads: int, iterations: int = ITERATION_LIMIT) -> Solution:
        method = solver(tol=tolerance, max_iter=iterations, fit_intercept=True)
        result, elapsed = timed(lambda: method.solve(matrix, case.data.labels, loss(), penalty))
        return Solution(result[0][:cols], result[0][cols:], elapsed)

    fit(1e-6, 1, iterations=2)  # Numba compiles on first use.
    return fit


def entries(case: Case) -> Iterator[Entry]:
    if case.l1 and case.intercept and case.loss in ("logistic", "squared"):
        for form in case.data.forms():
            yield Entry("skglm", form, partial(_prepare, case, form))
