"""glum."""

from collections.abc import Iterator
from functools import partial

from glum import GeneralizedLinearRegressor

from ..cases import Case
from ..datasets import Form
from .entry import Entry, Fit
from .estimator import EstimatorFit
from .scikit_learn import LARGEST_HESSIAN

FAMILIES = {"logistic": "binomial", "poisson": "poisson", "squared": "normal"}


def _prepare(case: Case, form: Form) -> Fit:
    penalty = case.l1 + case.l2
    binary = case.loss == "logistic"

    def make(tolerance: float, _threads: int) -> object:
        return GeneralizedLinearRegressor(
            family=FAMILIES[case.loss],
            alpha=penalty,
            l1_ratio=case.l1 / penalty if penalty else 0,
            fit_intercept=case.intercept,
            gradient_tol=tolerance,
        )

    labels = (case.data.labels + 1) / 2 if binary else case.data.labels
    return EstimatorFit(case, make, case.data.by_columns(form), labels)


def entries(case: Case) -> Iterator[Entry]:
    if case.data.cols > LARGEST_HESSIAN:
        return
    if case.loss in FAMILIES:
        for form in case.peer_forms():
            yield Entry("glum", form, partial(_prepare, case, form))
