"""What all the estimators share: their input, the solver's settings, and what a fit leaves."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import scipy.sparse
from joblib import effective_n_jobs
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError
from sklearn.utils import check_array, column_or_1d

from .._arrays import VALUE_TYPES, Matrix, vector
from .._data import Data
from .._errors import InputError
from .._fit import fit
from .._library import Array
from .._model import Model, Prediction
from .._report import Report
from .._tables import is_frame

DEFAULT_TOLERANCE = 1e-8
Settings = dict[str, Any]


def number(name: str, value: Any, most: float = math.inf, positive: bool = False) -> float:
    """A parameter from 0 to `most`, checked here so that an error has scikit-learn's name."""
    if (
        not isinstance(value, float | Real)
        or not 0 <= float(value) <= most
        or (positive and value == 0)
    ):
        rule = "above 0" if positive else "from 0" if most == math.inf else f"from 0 to {most:g}"
        raise InputError(f"{name} is {value!r}; it must be a number {rule}")
    return float(value)


def checked_matrix(X: Matrix) -> Matrix:
    """scikit-learn's checks take longer than a small fit, so the usual input goes around them."""
    if type(X) is np.ndarray or scipy.sparse.issparse(X):
        if X.ndim == 2 and X.dtype in VALUE_TYPES and 0 not in X.shape:
            return X
    elif is_frame(X):
        return X
    dtypes = (np.float64, np.float32)
    return check_array(X, accept_sparse=("csr", "csc"), dtype=dtypes, ensure_all_finite=False)


def target(y: ArrayLike | None, columns: bool = False) -> Array:
    """`y` as a vector, or with `columns` perhaps as a matrix."""
    if y is None:
        raise InputError("the estimator requires y to be passed, but the target y is None")
    array = np.asarray(y)
    if array.ndim == 1 or (columns and array.ndim == 2):
        return array
    return np.asarray(column_or_1d(array, warn=True))


def row_weights(sample_weight: ArrayLike | None, rows: int) -> tuple[Array | None, float]:
    """The weights, and their sum."""
    if sample_weight is None:
        return None, rows
    if isinstance(sample_weight, Real):
        sample_weight = np.full(rows, sample_weight)
    weights = vector(sample_weight, "sample_weight", rows)
    if not weights.any():
        raise InputError("sample_weight is zero for every row")
    return weights, float(weights.sum())


@dataclass(eq=False, repr=False, kw_only=True)
class Estimator(BaseEstimator):
    """`options` holds further keywords of vrsolver.fit(), such as `threads` or `max_seconds`.

    A fit leaves `models_`: one Model, or one for each column of a least-squares target.
    """

    fit_intercept: bool = True
    options: Settings | None = None

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "models_")

    def _settings(self, **problem: Any) -> Settings:
        """The keywords of a call that solves `problem`."""
        parameters = vars(self)
        problem["intercept"] = self.fit_intercept
        solver: Settings = {"progress": bool(parameters.get("verbose"))}
        if (tol := parameters.get("tol")) is not None and number("tol", tol) < DEFAULT_TOLERANCE:
            solver["tolerance"] = tol
        if (jobs := parameters.get("n_jobs")) is not None:
            solver["threads"] = effective_n_jobs(jobs)
        problem = {name: value for name, value in problem.items() if value is not None}
        for name in problem.keys() & (self.options or {}):
            raise InputError(f"options holds {name!r}, which the estimator's own parameters set")
        return solver | (self.options or {}) | problem

    def _solve(self, data: Data, settings: Settings, index: int = 0) -> Model:
        """Fits the model that will be `models_[index]`."""
        if getattr(self, "warm_start", False) and index < len(getattr(self, "models_", ())):
            settings = {"start": self.models_[index], **settings}
        return fit(data, **settings)

    def _keep(self, X: Matrix, *models: Model) -> None:
        self.models_ = list(models)
        if is_frame(X):
            names = [column.name for column in models[0].columns if column.role == "feature"]
            self.feature_names_in_ = np.array(names, object)
            self.n_features_in_ = len(names)
        else:
            self.n_features_in_ = X.shape[1]
            if hasattr(self, "feature_names_in_"):
                del self.feature_names_in_

    def _fitted(self) -> list[Model]:
        if not hasattr(self, "models_"):
            raise NotFittedError(f"this {type(self).__name__} is not fitted yet; call fit() first")
        return self.models_

    def _rows(self, X: Matrix) -> Matrix:
        """`X`, checked against the fit."""
        model, X = self._fitted()[0], checked_matrix(X)
        if is_frame(X):
            if model.columns:
                return X
            X = checked_matrix(np.asarray(X))
        if X.shape[1] != model.shape[1]:
            raise InputError(
                f"X has {X.shape[1]} features, but {type(self).__name__} is expecting "
                f"{model.shape[1]} features as input"
            )
        return X

    def _predict(self, X: Matrix, kind: Prediction) -> Array:
        return self.model_.predict(self._rows(X), kind)

    @property
    def model_(self) -> Model:
        """The library's model, which can be saved in its format."""
        if len(self._fitted()) > 1:
            raise AttributeError("there is a model for each target; see models_")
        return self.models_[0]

    @property
    def report_(self) -> Report:
        assert self.model_.report is not None
        return self.model_.report

    @property
    def gap_(self) -> Any:
        """The bound on F - F* for the mean loss plus the penalty; one for each target."""
        gaps = [model.report.gap for model in self._fitted() if model.report]
        return gaps[0] if len(gaps) == 1 else np.array(gaps)

    @property
    def n_iter_(self) -> Any:
        """The number of snapshots; one for each target."""
        counts = [len(model.report.trace) for model in self._fitted() if model.report]
        return counts[0] if len(counts) == 1 else np.array(counts)

    @property
    def coef_(self) -> Array:
        models = self._fitted()
        if len(models) > 1:
            return np.vstack([model.coefficients for model in models])
        return models[0].coefficients if len(models[0]._labels) else models[0].coefficients[0]

    @property
    def intercept_(self) -> Any:
        models = self._fitted()
        if len(models) > 1:
            return np.hstack([model.intercepts for model in models])
        return models[0].intercepts if len(models[0]._labels) else models[0].intercepts[0]
