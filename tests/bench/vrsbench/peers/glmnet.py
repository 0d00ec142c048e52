"""glmnet on a single fit."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from ..cases import Case, Solution
from ..datasets import Form
from .entry import Entry, Fit
from .glmnet_process import OverCapError, holding

LEAD_IN = (16, 8, 4, 2, 1)
RESTART_SECONDS = 1.5  # A shorter run is let finish, since starting R again takes as long.


def prepare(case: Case, form: Form, lead_in: bool) -> Fit:
    """With `lead_in`, the fit is approached along a short path, as glmnet's manual advises."""
    penalty = case.l1 + case.l2
    alpha, lambdas = (
        case.l1 / penalty if penalty else 1,
        penalty * np.array(LEAD_IN if lead_in else [1]),
    )
    model = {
        "lower": case.lower,
        "upper": case.upper,
        "intercept": case.intercept,
        "grouped": case.group_classes,
        "parameter": case.parameter,
    }

    def fit(tolerance: float, _threads: int, cap: float = math.inf) -> Solution:
        glmnet = holding(case.data_name, case.loss, form)
        cap = max(cap, RESTART_SECONDS)
        elapsed = glmnet.at_threshold(alpha, lambdas, tolerance, cap=cap, model=model)
        fitted = glmnet.last_fit()
        if len(fitted.lambdas) < len(lambdas):
            raise OverCapError(f"glmnet gave up on {case.name} at thresh = {tolerance}")
        return Solution(fitted.weights[-1], fitted.intercepts[-1], elapsed)

    return fit


def variants(case: Case) -> Iterator[tuple[str, Form, bool]]:
    """Each name, form and choice of a lead-in, for a solver that was made for paths."""
    for form in case.data.forms():
        yield form, form, False
        if case.l1:
            yield f"{form}, lead-in", form, True


def entries(case: Case) -> Iterator[Entry]:
    if case.groups or (case.is_smooth and case.suite != "families"):
        return
    for variant, form, lead_in in variants(case):
        make = partial(prepare, case, form, lead_in)
        yield Entry("glmnet", variant, make, -5, -17, in_process=False)
