"""vrsolver on a case."""

from functools import cache

import numpy as np

from . import library
from .cases import PARAMETERS, Case, Solution
from .datasets import Form


class UnsolvedError(Exception):
    """A fit ended without the optimum."""


@cache
def _problem(case: Case) -> library.Settings:
    settings = {"loss": case.loss, "intercept": case.intercept, "l2": case.l2, "l1": case.l1}
    if case.loss in PARAMETERS:
        settings[PARAMETERS[case.loss]] = case.parameter
    if case.loss == "cox":
        settings["ties"] = "breslow"
    if case.has_limits:
        settings |= {"lower": case.lower, "upper": case.upper}
    if case.groups:
        settings["groups"] = np.repeat(np.arange(len(case.group_sizes)), case.group_sizes)
    if case.group_classes:
        settings["group_classes"] = True
    return settings


def solve(case: Case, form: Form, threads: int, limits: library.Settings | None = None) -> Solution:
    """Fits with default options: only the problem and the number of threads are given."""
    data, settings = case.data, {**_problem(case), "threads": threads, **(limits or {})}
    rows = {"weight": data.weights, "offset": data.offsets, "event": data.events}
    result = library.fit(data.by_rows(form), data.labels, settings, rows=rows)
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
