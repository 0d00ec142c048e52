"""The optimum of a case without l1, by a plain Newton-CG that uses no solver under test."""

from collections.abc import Callable

import numpy as np
import scipy.sparse
from scipy.linalg import cho_factor, cho_solve
from scipy.sparse.linalg import LinearOperator, cg
from scipy.special import expit, softmax

from .cases import Case, Solution
from .datasets import Array, Matrix
from .timing import Elapsed

MOST_STEPS = 100
SETTLED = 1e-15  # The Newton decrement at which to stop, as a share of F.
WIDEST_FACTORED = 5000
Product = Callable[[Array], Array]


def _derivatives(case: Case, margins: Array) -> tuple[Array, Array, Product]:
    """The slopes, the diagonal of the curvature, and its product with a change of the margins."""
    labels = case.data.labels[:, None]
    if case.loss == "multinomial":
        p = softmax(margins, axis=1)
        slopes = p - (labels == np.unique(labels))
        return slopes, p * (1 - p), lambda v: p * (v - (p * v).sum(axis=1, keepdims=True))
    if case.loss == "logistic":
        slopes, curvatures = -labels * expit(-labels * margins), expit(margins) * expit(-margins)
    elif case.loss == "poisson":
        slopes, curvatures = np.exp(margins) - labels, np.exp(margins)
    else:
        slopes, curvatures = margins - labels, np.ones_like(margins)
    return slopes, curvatures, lambda v: curvatures * v


def _preconditioner(design: Matrix, curvatures: Array, ridge: Array) -> Product:
    """The Hessian at the outputs' mean curvature, or for wide data its diagonal."""
    if design.shape[1] > WIDEST_FACTORED:
        squares = design.power(2) if scipy.sparse.issparse(design) else design**2
        diagonal = squares.T @ curvatures + ridge
        return lambda v: v / diagonal
    rooted = scipy.sparse.diags(np.sqrt(curvatures.mean(axis=1))) @ design
    factor = cho_factor(np.asarray(rooted.T @ rooted + np.diag(ridge[:, 0])))
    return lambda v: cho_solve(factor, v, check_finite=False)


def _newton_step(case: Case, design: Matrix, point: Array, accuracy: float) -> tuple[Array, float]:
    """The step and its decrement, for the sum of the losses."""
    ridge = np.append(np.full(case.data.cols, case.l2 * case.data.rows), 0)[:, None]
    slopes, curvatures, curve = _derivatives(case, design @ point)
    gradient = design.T @ slopes + ridge * point

    def flat(product: Product) -> object:
        shape = (point.size, point.size)
        return LinearOperator(shape, lambda v: product(v.reshape(point.shape)).ravel(), dtype=float)

    hessian = flat(lambda v: design.T @ curve(design @ v) + ridge * v)
    inverse = flat(_preconditioner(design, curvatures, ridge))
    step = cg(hessian, -gradient.ravel(), rtol=accuracy, M=inverse)[0].reshape(point.shape)
    return step, float(-(gradient * step).sum())


def optimum(case: Case) -> float:
    assert case.is_smooth and case.intercept
    data = case.data
    design = scipy.sparse.hstack([data.sparse, np.ones((data.rows, 1))], "csr")
    if data.forms() == ["dense"]:
        design = design.toarray()
    outputs = len(np.unique(data.labels)) if case.loss == "multinomial" else 1

    def objective(point: Array) -> float:
        return case.objective(Solution(point[:-1].T, point[-1], Elapsed(0, 0)))

    point, accuracy = np.zeros((data.cols + 1, outputs)), 1e-2
    for _ in range(MOST_STEPS):
        step, decrement = _newton_step(case, design, point, accuracy)
        value = objective(point)
        if decrement / data.rows <= SETTLED * value:
            if accuracy < 1e-2:
                return value
            accuracy = 1e-4  # A loose solve may understate the decrement.
        while not objective(point + step) <= value * (1 + SETTLED):
            step /= 2
        point += step
    raise RuntimeError(f"no optimum was found for {case.name}")
