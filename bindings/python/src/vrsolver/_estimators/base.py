"""What all the estimators share: their input, the solver's settings, and what a fit leaves."""

import sys
import warnings
from dataclasses import dataclass
from numbers import Real
from typing import Any, ClassVar

import numpy as np
import scipy.sparse
from joblib import effective_n_jobs
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError
from sklearn.utils import check_array, column_or_1d

from .._arrays import VALUE_TYPES, Matrix, check_complete, vector
from .._arrow import without_index
from .._data import Data, by_position
from .._errors import InputError
from .._fit import fit, fit_expecting
from .._library import Array
from .._model import Model, frozen
from .._report import Report
from .._tables import is_frame
from .parameters import check_parameters, number

DEFAULT_TOLERANCE = 1e-8
# Below this relative gap, the library may stall on rounding error.
FINEST_TOLERANCE = 1e-13
# The margin of a class without weight. It has no finite optimum, but scorers refuse an infinity.
ABSENT_MARGIN = -100.0
Settings = dict[str, Any]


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
    array = np.asarray(without_index(y))
    if array.dtype.kind == "U" and isinstance(y, list | tuple) and (array == "nan").any():
        check_complete(np.asarray(y, object), "y")  # NumPy spells a NaN among text.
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


def with_least_norm(settings: Settings, l2: ArrayLike) -> Settings:
    """Without a penalty, scikit-learn's solvers for ridges return the minimiser of least norm.

    `l2` has the penalty of a fit or those of a path. Limits and coordinate descent lead elsewhere.
    """
    is_penalised = l2 > 0 if isinstance(l2, float) else np.all(l2)
    if is_penalised or any(settings.get(name) is not None for name in ("lower", "upper")):
        return settings
    return {"least_norm": True} | settings


def _ignores_coefficients(module: str) -> bool:
    """Most meta-estimators only take over the names, and an estimator's display only lists them."""
    pairing = ("sklearn.feature_selection", "sklearn.pipeline")
    return module == "inspect" or (module.startswith("sklearn.") and not module.startswith(pairing))


def _caution(message: str) -> None:
    """A warning that is shown but never raised, since what it is about is no fault by itself."""
    try:
        warnings.warn(message, stacklevel=3)
    except UserWarning as warning:
        caller = sys._getframe(2)
        warnings.showwarning(warning, UserWarning, caller.f_code.co_filename, caller.f_lineno)


@dataclass(eq=False, repr=False, kw_only=True)
class Estimator(BaseEstimator):
    """`options` holds further keywords of vrsolver.fit(), such as `threads` or `max_seconds`.

    A fit leaves `models_`: one Model, or one for each column of a least-squares target.
    """

    fit_intercept: bool = True
    options: Settings | None = None

    _solvers: ClassVar[tuple[str, ...]] = ()

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "models_")

    def _settings(self, **problem: Any) -> Settings:
        """The keywords of a call that solves `problem`."""
        check_parameters(self, self._solvers)
        parameters = vars(self)
        problem["intercept"] = self.fit_intercept
        solver: Settings = {"progress": bool(parameters.get("verbose"))}
        if (tol := parameters.get("tol")) is not None and number("tol", tol) < DEFAULT_TOLERANCE:
            solver["tolerance"] = max(tol, FINEST_TOLERANCE)
        if (jobs := parameters.get("n_jobs")) is not None:
            solver["threads"] = effective_n_jobs(jobs)
        problem = {name: value for name, value in problem.items() if value is not None}
        for name in problem.keys() & (self.options or {}):
            raise InputError(f"options holds {name!r}, which the estimator's own parameters set")
        return solver | (self.options or {}) | problem

    def _solve(self, data: Data, settings: Settings, index: int = 0) -> Model:
        """Fits the model that will be `models_[index]`."""
        if getattr(self, "warm_start", False) and index < len(getattr(self, "models_", ())):
            try:
                return self._converge(data, {"start": self.models_[index], **settings})
            except InputError as error:
                # The columns or classes may have changed. Any other fault will recur below.
                if error.status != "option_error":
                    raise
        return self._converge(data, settings)

    def _converge(self, data: Data, settings: Settings) -> Model:
        """A `tol` that rounding error puts out of reach asks for as much as it allows."""
        tol = getattr(self, "tol", None)
        if tol is None or tol >= FINEST_TOLERANCE or "tolerance" in (self.options or {}):
            return fit(data, **settings)
        stalls = ("stalled", "ill_conditioned")
        model = fit_expecting(stalls, data, settings | {"tolerance": tol})
        return fit(data, **settings | {"start": model}) if model.status in stalls else model

    def _keep(self, X: Matrix, *models: Model) -> None:
        self.models_ = list(models)
        self.__dict__.pop("_modelled", None)
        if is_frame(X):
            names = [column.name for column in models[0].columns if column.role == "feature"]
            self.feature_names_in_ = np.array(names, object)
            self.n_features_in_ = len(names)
        else:
            self.n_features_in_ = X.shape[1]
            self.__dict__.pop("feature_names_in_", None)

    def _keep_classes(self, classes: Array, modelled: Array) -> None:
        """`modelled` has the position of each class that the model holds."""
        self.classes_ = classes
        if len(modelled) < len(classes):
            self._modelled = modelled

    def _by_class(self, values: Array, fill: float, axis: int = -1) -> Array:
        """The model's `values`, with `fill` for each class that it lacks."""
        if not hasattr(self, "_modelled"):
            return values
        shape = list(values.shape)
        shape[axis] = len(self.classes_)
        placed = np.full(shape, fill)
        placed.swapaxes(0, axis)[self._modelled] = values.swapaxes(0, axis)
        return placed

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
            X = checked_matrix(by_position(X))
        if X.shape[1] != model.shape[1]:
            raise InputError(
                f"X has {X.shape[1]} features, but {type(self).__name__} is expecting "
                f"{model.shape[1]} features as input"
            )
        return X

    def _margins(self, rows: Matrix) -> Array:
        return self._by_class(self.model_.predict(rows, "margin"), ABSENT_MARGIN)

    def _probabilities(self, rows: Matrix) -> Array:
        return self._by_class(self.model_.predict(rows, "probability"), np.exp(ABSENT_MARGIN))

    def _likeliest_classes(self, rows: Matrix) -> Array:
        chosen = np.searchsorted(self.model_.classes, self.model_.predict(rows, "class"))
        classes: Array = self.classes_[getattr(self, "_modelled", slice(None))]
        return classes[chosen]

    @property
    def feature_names_in_(self) -> Array:
        """The frame's columns. Warns if they do not line up with `coef_`."""
        if "feature_names_in_" not in self.__dict__:
            raise AttributeError(f"this {type(self).__name__} was not fitted on a frame")
        names: Array = self.__dict__["feature_names_in_"]
        columns = self.models_[0].columns if hasattr(self, "models_") else []
        expanded = [each.name for each in columns if each.role == "feature" and each.width != 1]
        if expanded and not _ignores_coefficients(sys._getframe(1).f_globals.get("__name__", "")):
            _caution(
                "feature_names_in_ does not line up with coef_, which has an entry for each level "
                f"of '{expanded[0]}'; models_[0].names has the coefficients' names. To select "
                "features, encode the categories first, as OneHotEncoder does"
            )
        return names

    @feature_names_in_.setter
    def feature_names_in_(self, names: Array) -> None:
        self.__dict__["feature_names_in_"] = names

    @feature_names_in_.deleter
    def feature_names_in_(self) -> None:
        del self.__dict__["feature_names_in_"]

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
            return frozen(np.vstack([model.coefficients for model in models]))
        rows = frozen(self._by_class(models[0].coefficients, 0.0, axis=0))
        return rows if len(models[0]._labels) else rows[0]

    @property
    def intercept_(self) -> Any:
        models = self._fitted()
        if len(models) > 1:
            return frozen(np.hstack([model.intercepts for model in models]))
        values = frozen(self._by_class(models[0].intercepts, ABSENT_MARGIN))
        return values if len(models[0]._labels) else values[0]
