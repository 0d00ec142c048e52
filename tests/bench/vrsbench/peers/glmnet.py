"""glmnet on a single fit."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..cases import Case, Solution
from ..datasets import Form
from .entry import Entry, Fit
from .glmnet_process import holding

LEAD_IN = (16, 8, 4, 2, 1)


def prepare(case: Case, form: Form, lead_in: bool) -> Fit:
    """With `lead_in`, the fit is approached along a short path, as glmnet's manual advises."""
    penalty = case.l1 + case.l2
    lambdas = penalty * np.array(LEAD_IN if lead_in else [1])

    def fit(tolerance: float, _threads: int) -> Solution:
        glmnet = holding(case.data_name, case.loss, form)
        elapsed = glmnet.at_threshold(case.l1 / penalty, lambdas, tolerance)
        fitted = glmnet.last_fit()
        if len(fitted.lambdas) < len(lambdas):
            raise RuntimeError(f"glmnet gave up on {case.name} at thresh = {tolerance}")
        return Solution(fitted.weights[-1], fitted.intercepts[-1], elapsed)

    return fit


def entries(case: Case) -> Iterator[Entry]:
    if case.is_smooth:
        return
    for form in case.data.forms():
        for lead_in in [False, True]:
            variant = f"{form}, lead-in" if lead_in else form
            make = partial(prepare, case, form, lead_in)
            yield Entry("glmnet", variant, make, -5, -17, in_process=False)
