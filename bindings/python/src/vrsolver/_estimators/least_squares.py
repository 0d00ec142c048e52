"""Ridge, Lasso and ElasticNet."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import MultiOutputMixin, RegressorMixin

from .._arrays import Matrix, doubles
from .._data import Data
from .._errors import InputError
from .._library import Array
from .._tables import rereadable
from .base import Estimator, Settings, checked_matrix, row_weights, target, with_least_norm
from .parameters import number

if TYPE_CHECKING:
    from typing_extensions import Self


def columns_of(y: Array) -> Array:
    """A row for each target."""
    return np.atleast_2d(doubles(y, "y").T)


class LeastSquares(RegressorMixin, Estimator):
    """Fits each column of the target by itself."""

    def _problem(self, **penalties: float) -> Settings:
        lower = 0.0 if getattr(self, "positive", False) else None
        return self._settings(loss="squared", lower=lower, **penalties)

    def _fit(
        self, X: Matrix, y: Array, weights: Array | None, problems: Sequence[Settings]
    ) -> None:
        """`problems` has the settings for each target."""
        X, models = rereadable(X) if len(problems) > 1 else X, []
        # An unpenalised target would take baselines, and so have fewer columns than the others.
        is_mixed = len({each["l1"] + each["l2"] > 0 for each in problems}) > 1
        for index, (column, settings) in enumerate(zip(columns_of(y), problems, strict=True)):
            data = Data(X, column, weight=weights)
            data = data._with_all_levels() if is_mixed else data
            models.append(self._solve(data, settings, index))
        self._keep(X, *models)

    def _fit_ridge(self, X: Matrix, y: Array, sample_weight: ArrayLike | None, alpha: Any) -> None:
        weights, total = row_weights(sample_weight, len(y))
        alphas, targets = np.ravel(alpha).tolist(), len(columns_of(y))
        if len(alphas) not in (1, targets):
            raise InputError(f"alpha has {len(alphas)} values, but y has {targets} targets")
        ridges = [number("alpha", each) / total for each in alphas]
        problems = [with_least_norm(self._problem(l1=0.0, l2=l2), l2) for l2 in ridges]
        self._fit(X, y, weights, problems * (targets // len(alphas)))

    def _fit_elastic_net(
        self, X: Matrix, y: Array, sample_weight: ArrayLike | None, alpha: float, ratio: float
    ) -> None:
        alpha, ratio = number("alpha", alpha), number("l1_ratio", ratio, 1)
        weights, _ = row_weights(sample_weight, len(y))
        problem = self._problem(l1=alpha * ratio, l2=alpha * (1 - ratio))
        self._fit(X, y, weights, [problem] * len(columns_of(y)))

    def predict(self, X: Matrix) -> Array:
        data = Data(self._rows(X))
        columns = [model.predict(data) for model in self.models_]
        return columns[0] if len(columns) == 1 else np.column_stack(columns)


@dataclass(eq=False, repr=False)
class Ridge(MultiOutputMixin, LeastSquares):
    """scikit-learn's Ridge, with `gap_`, `report_` and `model_`.

    `solver`, `max_iter`, `copy_X`, `random_state` and a `tol` above 1e-8 have no effect.
    """

    alpha: ArrayLike = 1.0
    _: KW_ONLY
    copy_X: bool = True
    max_iter: int | None = None
    tol: float = 1e-4
    solver: str = "auto"
    positive: bool = False
    random_state: Any = None

    _solvers = ("auto", "svd", "cholesky", "lsqr", "sparse_cg", "sag", "saga", "lbfgs")

    def fit(self, X: Matrix, y: ArrayLike, sample_weight: ArrayLike | None = None) -> "Ridge":
        self._fit_ridge(checked_matrix(X), target(y, columns=True), sample_weight, self.alpha)
        return self


@dataclass(eq=False, repr=False, kw_only=True)
class Sparse(LeastSquares):
    """What scikit-learn's estimators with an l1 penalty share."""

    precompute: Any = False
    max_iter: int = 1000
    copy_X: bool = True
    tol: float = 1e-4
    positive: bool = False
    random_state: Any = None
    selection: str = "cyclic"

    @property
    def dual_gap_(self) -> Any:
        return self.gap_


@dataclass(eq=False, repr=False)
class Lasso(MultiOutputMixin, Sparse):
    """scikit-learn's Lasso, with `gap_`, `report_` and `model_`.

    `precompute`, `max_iter`, `copy_X`, `selection`, `random_state` and a `tol` above 1e-8 have no
    effect.
    """

    alpha: float = 1.0
    _: KW_ONLY
    warm_start: bool = False

    def fit(self, X: Matrix, y: ArrayLike, sample_weight: ArrayLike | None = None) -> "Self":
        ratio = getattr(self, "l1_ratio", 1.0)
        X, y = checked_matrix(X), target(y, columns=True)
        self._fit_elastic_net(X, y, sample_weight, self.alpha, ratio)
        return self


@dataclass(eq=False, repr=False, kw_only=True)
class ElasticNet(Lasso):
    """scikit-learn's ElasticNet. See Lasso."""

    l1_ratio: float = 0.5
