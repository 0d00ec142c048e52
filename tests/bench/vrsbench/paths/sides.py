"""glmnet and vrsolver, each called as an R user calls it."""

from collections.abc import Callable

import numpy as np

from .. import library
from ..datasets import Array, Form
from ..peers.glmnet_process import holding
from .cases import LENGTH, PathCase, Run

FOLDS = 10
SAME_PENALTY = 1e-6  # A fit at a penalty this far off has an excess of about its square.


def _check_penalties(solver: str, given: Array, expected: Array) -> None:
    if not np.allclose(given, expected[: len(given)], rtol=SAME_PENALTY, atol=0):
        raise RuntimeError(f"{solver} chose other penalties than those at which it is judged")


def vrsolver(
    case: PathCase, form: Form, folds: bool, judged: bool, options: library.Settings | None = None
) -> Run:
    settings: library.Settings = {
        "loss": case.loss,
        "standardize": True,
        "l1_ratio": case.alpha,
        **({"folds": FOLDS} if folds else {}),
        **(options or {}),
    }
    # Only where glmnet scales a ridge by sd(y) does the R package give penalties of its own.
    own_penalties = case.loss == "squared" and case.alpha == 0
    multiples = case.penalties / case.zeroing_penalty if own_penalties else None
    matrix = case.data.by_columns(form)
    status, results = library.path_as_in_r(matrix, case.data.labels, settings, multiples, folds)
    penalties = np.array([result.report.l1 + result.report.l2 for result in results])
    _check_penalties("vrsolver", penalties, case.penalties)
    converged = sum(result.report.status == "converged" for result in results)
    failure = ""
    if status != "converged" or converged < LENGTH:
        failure = f"{status}, with {converged} of {LENGTH} fits on all rows converged"
    if not judged:
        return Run(results[0].elapsed, failure=failure)
    weights = np.array([result.weights for result in results])
    intercepts = np.array([result.intercepts for result in results])
    return Run(results[0].elapsed, case.objectives(weights, intercepts), failure)


def glmnet(case: PathCase, form: Form, folds: bool, judged: bool) -> Run:
    process = holding(case.data_name, case.loss, form)
    elapsed = process.at_defaults(case.alpha, folds)
    if not judged:
        return Run(elapsed)
    fitted = process.last_fit()
    _check_penalties("glmnet", fitted.lambdas, case.lambdas)
    return Run(elapsed, case.objectives(fitted.weights, fitted.intercepts))


def quickest_form(case: PathCase, side: Callable[[PathCase, Form, bool, bool], Run]) -> Form:
    forms = case.data.forms()
    if len(forms) == 1:
        return forms[0]
    return min(forms, key=lambda form: side(case, form, False, False).elapsed.processor)
