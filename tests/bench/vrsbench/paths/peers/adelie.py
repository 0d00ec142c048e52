"""adelie, with each column a group of its own."""

from typing import Any

import adelie
import numpy as np

from ...datasets import Array
from .design import Design, Solve

FAMILIES = {"logistic": "binomial", "squared": "gaussian", "poisson": "poisson"}


def _options(design: Design) -> dict[str, Any]:
    return {
        "alpha": design.case.alpha,
        "lmda_path": design.case.penalties,
        "max_iters": 10**9,
        "early_exit": False,
        "progress_bar": False,
    }


def prepare(design: Design) -> Solve:
    loss, options = design.case.loss, _options(design)
    labels = (design.labels > 0).astype(float) if loss == "logistic" else design.labels
    family = getattr(adelie.glm, FAMILIES[loss])(labels)
    is_dense = isinstance(design.matrix, np.ndarray)
    matrix = design.matrix if is_dense else adelie.matrix.sparse(design.matrix)

    def solve(tolerance: float) -> tuple[Array, Array]:
        state = adelie.grpnet(matrix, family, tol=tolerance, irls_tol=tolerance, **options)
        return state.betas, state.intercepts

    return solve


def prepare_covariance(design: Design) -> Solve:
    matrix, labels, options = design.matrix, design.labels, _options(design)

    def solve(tolerance: float) -> tuple[Array, Array]:
        products = (matrix.T @ matrix).T / len(labels)
        slopes = matrix.T @ (labels - labels.mean()) / len(labels)
        state = adelie.gaussian_cov(products, slopes, tol=tolerance * labels.var(), **options)
        return state.betas, np.full(state.betas.shape[0], labels.mean())

    return solve
