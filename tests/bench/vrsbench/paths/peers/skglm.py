"""skglm's solver classes, each fit started from the one before."""

import numpy as np
from skglm.datafits import Logistic, Poisson, Quadratic
from skglm.penalties import L1_plus_L2
from skglm.solvers import AndersonCD, ProxNewton

from ...datasets import Array
from .design import Design, Solve

ITERATION_LIMIT = 1000
# Each loss's solver, with the name of its limit on inner iterations.
METHODS = {
    "squared": (Quadratic, AndersonCD, "max_epochs"),
    "logistic": (Logistic, ProxNewton, "max_pn_iter"),
    "poisson": (Poisson, ProxNewton, "max_pn_iter"),
}


def prepare(design: Design) -> Solve:
    case, matrix, labels = design.case, design.matrix, design.labels
    loss, solver, inner_limit = METHODS[case.loss]

    def follow(penalties: Array, tolerance: float, **limits: int) -> tuple[Array, Array]:
        # Its tolerance is absolute, on the gradient.
        method = solver(tol=tolerance * case.zeroing_penalty, fit_intercept=True, **limits)
        point, margins = np.zeros(matrix.shape[1] + 1), np.zeros(len(labels))
        points = np.empty((len(penalties), len(point)))
        for index, penalty in enumerate(penalties):
            term = L1_plus_L2(penalty, float(case.alpha))
            point = points[index] = method.solve(matrix, labels, loss(), term, point, margins)[0]
        return points[:, :-1], points[:, -1]

    penalties = case.penalties
    follow(penalties[-1:], 0, max_iter=2, **{inner_limit: 12})  # Numba compiles on first use.
    return lambda tolerance: follow(penalties, tolerance, max_iter=ITERATION_LIMIT)
