"""glum."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import tabmat
from glum import GeneralizedLinearRegressor, NegativeBinomialDistribution, TweedieDistribution

from ..cases import Case
from ..datasets import Dataset, Form, Matrix
from .entry import Entry, Fit
from .estimator import EstimatorFit
from .scikit_learn import LARGEST_HESSIAN

FAMILIES = {
    "logistic": lambda _: "binomial",
    "binomial": lambda _: "binomial",
    "poisson": lambda _: "poisson",
    "squared": lambda _: "normal",
    "gamma": lambda _: "gamma",
    "tweedie": TweedieDistribution,
    "negative_binomial": lambda size: NegativeBinomialDistribution(1 / size),
}


def _with_factors(data: Dataset) -> Matrix:
    """What glum makes of a frame's categorical columns."""
    ends, blocks = np.cumsum(data.factor_sizes), []
    for end, size in zip(ends, data.factor_sizes, strict=True):
        blocks.append(tabmat.CategoricalMatrix(data.sparse[:, end - size : end].indices))
    numbers = tabmat.DenseMatrix(data.sparse[:, ends[-1] :].toarray(order="F"))
    return tabmat.SplitMatrix([*blocks, numbers])


def _prepare(case: Case, form: Form | None) -> Fit:
    """With no `form`, the factors are given as such."""
    data, penalty = case.data, case.l1 + case.l2
    limits = {"lower_bounds": case.lower, "upper_bounds": case.upper} if case.has_limits else {}

    def make(tolerance: float, _threads: int) -> object:
        return GeneralizedLinearRegressor(
            family=FAMILIES[case.loss](case.parameter),
            alpha=penalty,
            l1_ratio=case.l1 / penalty if penalty else 0,
            fit_intercept=case.intercept,
            gradient_tol=tolerance,
            **{name: np.full(data.cols, limit) for name, limit in limits.items()},
        )

    labels = (data.labels + 1) / 2 if case.loss == "logistic" else data.labels
    matrix = data.by_columns(form) if form else _with_factors(data)
    rows = {"sample_weight": data.weights, "offset": data.offsets}
    return EstimatorFit(case, make, matrix, labels, rows=rows)


def entries(case: Case) -> Iterator[Entry]:
    if case.data.cols > LARGEST_HESSIAN or case.loss not in FAMILIES or case.groups:
        return
    if case.data.factor_sizes:
        yield Entry("glum", "categorical", partial(_prepare, case, None))
    for form in case.peer_forms():
        yield Entry("glum", form, partial(_prepare, case, form))
