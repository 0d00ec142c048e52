"""Cyanure."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from cyanure.estimators import Classifier

from ..cases import Case, Solution
from ..datasets import Form
from .entry import Entry, Fit
from .estimator import estimator_fit

# It allocates a log as long as its iteration limit, so a huge limit would slow it down.
ITERATION_LIMIT = 5000


def _prepare(case: Case, solver: str, form: Form) -> Fit:
    logging.disable(logging.INFO)

    def make(tolerance: float, threads: int) -> object:
        return Classifier(
            loss="logistic",
            lambda_1=case.l2,
            fit_intercept=case.intercept,
            solver=solver,
            tol=tolerance,
            max_iter=ITERATION_LIMIT,
            n_threads=threads,
            verbose=False,
            safe=False,
        )

    classes = np.unique(case.data.labels, return_inverse=True)[1]
    fit = estimator_fit(case, make, case.data.by_rows(form), classes)

    def fit_with_a_row_per_class(tolerance: float, threads: int) -> Solution:
        solution = fit(tolerance, threads)
        return replace(solution, weights=solution.weights.T)

    return fit_with_a_row_per_class


def entries(case: Case) -> Iterator[Entry]:
    if case.is_smooth and case.loss in ("logistic", "multinomial"):
        for solver in ("auto", "qning-miso"):
            for form in case.data.forms():
                prepare = partial(_prepare, case, solver, form)
                yield Entry("Cyanure", f"{solver}, {form}", prepare, 0, -10)
