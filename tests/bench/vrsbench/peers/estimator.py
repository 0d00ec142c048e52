"""Runs a peer that follows scikit-learn's estimator interface."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..cases import Case, Solution
from ..datasets import Array, Matrix
from ..timing import timed

NO_ITERATION_LIMIT = 100_000


@dataclass(frozen=True)
class EstimatorFit:
    """A Fit that can also be stopped after some `iterations`."""

    case: Case
    make: Callable[[float, int], Any]
    matrix: Matrix
    labels: Array
    has_a_column_per_class: bool = False
    rows: dict[str, Array | None] = field(default_factory=dict)

    def __call__(self, tolerance: float, threads: int, iterations: int | None = None) -> Solution:
        estimator = self.make(tolerance, threads)
        if iterations is not None:
            estimator.max_iter = iterations
        _, elapsed = timed(lambda: estimator.fit(self.matrix, self.labels, **self.rows))
        weights = np.array(estimator.coef_, float)
        intercepts = np.array(estimator.intercept_ if self.case.intercept else 0, float)
        return Solution(weights.T if self.has_a_column_per_class else weights, intercepts, elapsed)
