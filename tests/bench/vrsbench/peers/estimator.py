"""Runs a peer that follows scikit-learn's estimator interface."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..cases import Case, Solution
from ..datasets import Array, Matrix
from ..timing import timed
from .entry import Fit

NO_ITERATION_LIMIT = 100_000


def estimator_fit(
    case: Case, make: Callable[[float, int], Any], matrix: Matrix, labels: Array
) -> Fit:
    def fit(tolerance: float, threads: int) -> Solution:
        estimator = make(tolerance, threads)
        _, elapsed = timed(lambda: estimator.fit(matrix, labels))
        intercepts = estimator.intercept_ if case.intercept else 0
        return Solution(np.array(estimator.coef_, float), np.array(intercepts, float), elapsed)

    return fit
