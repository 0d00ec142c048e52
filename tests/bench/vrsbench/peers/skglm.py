"""skglm, through its solver classes, which skip the estimators' input checks."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from skglm.datafits import Cox, Logistic, LogisticGroup, Quadratic, QuadraticGroup
from skglm.penalties import L1_plus_L2, PositiveConstraint, WeightedGroupL2
from skglm.solvers import AndersonCD, GroupBCD, GroupProxNewton, ProxNewton

from ..cases import Case, Solution
from ..datasets import Form
from ..timing import timed
from .entry import Entry, Fit

ITERATION_LIMIT = 1000
SEPARABLE = {
    "logistic": (ProxNewton, Logistic),
    "squared": (AndersonCD, Quadratic),
    "cox": (ProxNewton, Cox),
}
GROUPED = {"logistic": (GroupProxNewton, LogisticGroup), "squared": (GroupBCD, QuadraticGroup)}


def _parts(case: Case) -> tuple[Any, Any, Any]:
    """The solver's class, what makes the loss, and the penalty."""
    if case.groups:
        sizes = case.group_sizes
        groups = np.cumsum([0, *sizes], dtype=np.int32), np.arange(sum(sizes), dtype=np.int32)
        solver, loss = GROUPED[case.loss]
        return solver, partial(loss, *groups), WeightedGroupL2(case.l1, np.sqrt(sizes), *groups)
    if case.has_limits:
        return *SEPARABLE[case.loss], PositiveConstraint()
    return *SEPARABLE[case.loss], L1_plus_L2(case.l1 + case.l2, case.l1 / (case.l1 + case.l2))


def _prepare(case: Case, form: Form) -> Fit:
    data, (solver, loss, penalty) = case.data, _parts(case)
    matrix, labels = data.by_columns(form), data.labels
    if data.events is not None:
        labels = np.asfortranarray(np.column_stack([labels, data.events]))

    def fit(tolerance: float, _threads: int, iterations: int = ITERATION_LIMIT) -> Solution:
        method = solver(tol=tolerance, max_iter=iterations, fit_intercept=case.intercept)
        result, elapsed = timed(lambda: method.solve(matrix, labels, loss(), penalty))
        intercepts = result[0][data.cols :] if case.intercept else np.zeros(1)
        return Solution(result[0][: data.cols], intercepts, elapsed)

    fit(1e-6, 1, iterations=2)  # Numba compiles on first use.
    return fit


def entries(case: Case) -> Iterator[Entry]:
    is_positive = (case.lower, case.upper, case.l1, case.l2) == (0, math.inf, 0, 0)
    has_penalty = is_positive if case.has_limits else case.l1 > 0
    if has_penalty and case.loss in (GROUPED if case.groups else SEPARABLE):
        for form in case.data.forms():
            yield Entry("skglm", form, partial(_prepare, case, form))
