"""celer's lasso path, which has an intercept by centring."""

import numpy as np
from celer import celer_path

from ...datasets import Array
from .design import Design, Solve

ITERATION_LIMIT = 1000


def prepare(design: Design) -> Solve:
    mean, penalties = design.labels.mean(), design.case.penalties
    centred = design.labels - mean

    def solve(tolerance: float) -> tuple[Array, Array]:
        weights = celer_path(
            design.matrix,
            centred,
            "lasso",
            alphas=penalties,
            tol=tolerance,
            max_iter=ITERATION_LIMIT,
            prune=True,  # As its Lasso estimator has it.
            X_offset=design.means,
            X_scale=np.ones_like(design.means),
        )[1].T
        return weights, mean - weights @ design.means

    return solve
