"""A case's matrix, standardised beforehand for the peers that do not do that themselves."""

from collections.abc import Callable

import numpy as np
import scipy.sparse

from ...datasets import Array, Form, Matrix
from ..cases import PathCase

Solve = Callable[[float], tuple[Array, Array]]
"""Fits the path at a tolerance: a row of weights and an intercept for each penalty reached."""


class Design:
    """Has no constant columns. Only a dense one is centred; `means` is what is left of theirs."""

    def __init__(self, case: PathCase, form: Form) -> None:
        self.case, self.labels = case, case.data.labels
        self._scales = case.deviations[case.varies]
        columns, means = case.data.by_columns(form)[:, case.varies], case.means[case.varies]
        self._centres = np.zeros_like(means) if form == "sparse" else means
        self.means = (means - self._centres) / self._scales
        self.matrix: Matrix
        if form == "sparse":
            self.matrix = (columns @ scipy.sparse.diags(1 / self._scales)).tocsc().sorted_indices()
        else:
            self.matrix = np.asfortranarray((columns - means) / self._scales)

    def objectives(self, weights: Matrix, intercepts: Array) -> list[float]:
        kept = (weights.toarray() if scipy.sparse.issparse(weights) else weights) / self._scales
        restored = np.zeros((len(kept), self.case.data.cols))
        restored[:, self.case.varies] = kept
        return self.case.objectives(restored, intercepts - kept @ self._centres)
