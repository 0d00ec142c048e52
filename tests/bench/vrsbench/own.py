"""vrsolver on a case."""

from . import library
from .cases import Case, Solution
from .datasets import Form


class UnsolvedError(Exception):
    """A fit ended without the optimum."""


def solve(case: Case, form: Form, threads: int, limits: library.Settings | None = None) -> Solution:
    """Fits with default options: only the problem and the number of threads are given."""
    matrix, labels = case.data.by_rows(form), case.data.labels
    settings: library.Settings = {
        "loss": case.loss,
        "intercept": case.intercept,
        "threads": threads,
        **(limits or {}),
    }
    result = library.fit(matrix, labels, {**settings, "l2": case.l2, "l1": case.l1})
    report = result.report
    if report.status != "converged":
        raise UnsolvedError(report.status)
    return Solution(result.weights, result.intercepts, result.elapsed, report.method, report.passes)


def best_form(case: Case) -> Form:
    forms = case.own_forms()
    if len(forms) == 1:
        return forms[0]
    return min(
        forms, key=lambda form: min(solve(case, form, 1).elapsed.processor for _ in range(2))
    )
