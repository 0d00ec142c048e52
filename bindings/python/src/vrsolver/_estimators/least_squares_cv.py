"""RidgeCV, LassoCV and ElasticNetCV."""

from dataclasses import KW_ONLY, dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn import linear_model
from sklearn.base import MultiOutputMixin
from sklearn.model_selection import check_cv

from .._arrays import Matrix, doubles
from .._data import Data
from .._errors import InputError
from .._fit import fit_path, fit_splits
from .._library import Array
from .._tables import is_frame, rereadable
from .base import Settings, checked_matrix, row_weights, target, with_least_norm
from .folds import batches, counts, held_out, plot_folds
from .least_squares import LeastSquares, Ridge, Sparse, columns_of
from .parameters import number
from .routing import Router

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Self


def _listed(alphas: ArrayLike) -> Array:
    return np.array([number("alphas", alpha) for alpha in np.ravel(alphas)])


@dataclass(eq=False, repr=False)
class RidgeCV(MultiOutputMixin, Router, LeastSquares):
    """scikit-learn's RidgeCV, with `gap_`, `report_` and `model_`.

    With `cv=None`, scikit-learn's own formula for leaving out one row chooses alpha.
    """

    alphas: ArrayLike = (0.1, 1.0, 10.0)
    _: KW_ONLY
    scoring: Any = None
    cv: Any = None
    gcv_mode: str | None = None
    store_cv_results: bool = False
    alpha_per_target: bool = False

    _scoring_methods = ("fit",)
    _default_scoring = "r2"

    def _leave_one_out(self, X: Matrix, y: Array, weights: Array | None, params: Settings) -> None:
        if self.options and self.options.keys() - {"tolerance", "threads", "progress"}:
            raise InputError("with cv=None, options may hold only tolerance, threads and progress")
        parameters = self.get_params(deep=False) | {"alphas": _listed(self.alphas)}
        del parameters["options"]
        matrix = Data(X).design().matrix if is_frame(X) else X
        search = linear_model.RidgeCV(**parameters).fit(matrix, y, weights, **params)
        self.alpha_, self.best_score_ = search.alpha_, search.best_score_
        if self.store_cv_results:
            self.cv_results_ = search.cv_results_

    def _search(
        self, X: Matrix, y: Array, weights: Array | None, splitting: Settings, scoring: Settings
    ) -> None:
        if self.store_cv_results or self.alpha_per_target:
            raise InputError("store_cv_results and alpha_per_target need cv=None")
        alphas, scorer = _listed(self.alphas), self._scorer()
        targets, settings = columns_of(y), with_least_norm(self._problem(l1_ratio=0), alphas)
        matrix, scored, scores = Data(X, targets[0]).design().matrix, Ridge(), []
        columns = [Data(matrix, column) for column in targets]
        for times, tests in batches(check_cv(self.cv).split(matrix, y, **splitting), len(y)):
            training = times if weights is None else times * weights
            penalties = alphas / training.sum(axis=1, keepdims=True)
            by_target = [fit_splits(data, training, None, penalties, settings) for data in columns]
            for test, *paths in zip(tests, *by_target, strict=True):
                score = held_out(scorer, test, matrix, y, scoring)
                for models in zip(*(path.models for path in paths), strict=True):
                    scored._keep(matrix, *models)
                    scores.append(score(scored))
        means = np.reshape(scores, (-1, len(alphas))).mean(axis=0)
        best = np.nan_to_num(means, nan=-np.inf).argmax()
        self.alpha_, self.best_score_ = alphas[best], means[best]

    def fit(
        self,
        X: Matrix,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        **params: Any,
    ) -> "RidgeCV":
        """`groups` are for a splitter that needs them, and `params` for metadata routing."""
        X, y = rereadable(checked_matrix(X)), doubles(target(y, columns=True), "y")
        weights, _ = row_weights(sample_weight, len(y))
        splitting = self._for_splitter(groups, weights, params)
        if self.cv is None:
            self._leave_one_out(X, y, weights, params)
        else:
            scoring = self._for_scorer("fit", weights, params, groups=groups)
            self._search(X, y, weights, splitting, scoring)
        self._fit_ridge(X, y, weights, self.alpha_)
        return self


@dataclass(eq=False, repr=False, kw_only=True)
class LassoCV(Router, Sparse):
    """scikit-learn's LassoCV. See Lasso."""

    eps: float = 1e-3
    alphas: ArrayLike = 100
    precompute: Any = "auto"
    cv: Any = None
    verbose: int = 0
    n_jobs: int | None = None

    def _grid(self, data: Data, ratio: float) -> Array:
        if not isinstance(self.alphas, Integral):
            return np.sort(_listed(self.alphas))[::-1]
        if ratio == 0:
            raise InputError("no alpha zeroes a ridge, so l1_ratio=0 needs a list of alphas")
        lasso = fit_path(data, **self._problem(l1_ratio=1, path_length=1))
        largest = lasso.penalties[0] / ratio
        smallest = largest * number("eps", self.eps, positive=True)
        return np.geomspace(largest, smallest, int(self.alphas))

    def fit(
        self,
        X: Matrix,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        **params: Any,
    ) -> "Self":
        """`groups` are for a splitter that needs them, and `params` for metadata routing."""
        ratios = [number("l1_ratio", ratio, 1) for ratio in np.ravel(getattr(self, "l1_ratio", 1))]
        X, y = rereadable(checked_matrix(X)), doubles(target(y), "y")
        weights, _ = row_weights(sample_weight, len(y))
        data, splitting = Data(X, y, weight=weights), self._for_splitter(groups, weights, params)
        grids, errors = np.array([self._grid(data, ratio) for ratio in ratios]), []
        matrix = data.design().matrix
        data = Data(matrix, y, weight=weights)
        for training, tests in batches(check_cv(self.cv).split(matrix, y, **splitting), len(y)):
            testing = counts(tests, len(y))
            by_ratio = [
                fit_splits(data, training, testing, grid, self._problem(l1_ratio=ratio))
                for ratio, grid in zip(ratios, grids, strict=True)
            ]
            for paths in zip(*by_ratio, strict=True):
                errors.append([path._values("cv_squared_error") for path in paths])
        self._grids, self._errors = grids, np.array(errors)
        best = np.unravel_index(self._errors.mean(axis=0).argmin(), grids.shape)
        self.alpha_ = float(grids[best])
        if hasattr(self, "l1_ratio"):
            self.l1_ratio_ = ratios[best[0]]
        self.alphas_ = grids if len(ratios) > 1 and isinstance(self.alphas, Integral) else grids[0]
        self.mse_path_ = np.squeeze(np.moveaxis(self._errors, 0, -1))
        self._fit_elastic_net(X, y, weights, self.alpha_, ratios[best[0]])
        return self

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the mean held-out error against alpha, with a line for each l1_ratio."""
        self._fitted()
        return plot_folds(ax, ("alpha", "squared error"), self._grids, self._errors, self.alpha_)


@dataclass(eq=False, repr=False, kw_only=True)
class ElasticNetCV(LassoCV):
    """scikit-learn's ElasticNetCV. See Lasso."""

    l1_ratio: ArrayLike = 0.5
