"""Linear fits, paths and cross-validation, under the library's own names."""

from collections.abc import Container
from ctypes import c_void_p
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import doubles
from ._data import Data, Encoded
from ._errors import Error, InputError
from ._library import Array, Handle
from ._model import Model
from ._options import Options
from ._path import CrossValidation, Path
from ._report import Report


def _prepare(data: Data, options: dict[str, Any]) -> tuple[Encoded, Options]:
    if not isinstance(data, Data):
        raise TypeError(f"data is a {type(data).__name__}; give vrsolver.Data(X, y)")
    settings = Options(options)
    encoded = data._for_fit(settings)
    settings.complete(encoded)
    return encoded, settings


def _penalties(penalties: ArrayLike | None) -> tuple[Array | None, int]:
    if penalties is None:
        return None, 0
    values = doubles(penalties, "penalties")
    if values.ndim > 1 or values.size == 0:
        raise InputError(f"penalties has the shape {values.shape}; it must list at least one")
    return values, values.size


def fit(data: Data, **options: Any) -> Model:
    """Fits a linear model. One that has not converged is returned with a ConvergenceWarning.

    The keywords are those of options(), and:

    - `lower`, `upper`, `penalty_factors`: a number, one for each column, or a dict by name.
    - `groups`: each column's group, for the group lasso; `group_weights`, in their sorted order.
    - `class_weight`: "balanced", or a dict by class.
    - `loss`: also a Loss, or its function.
    - `start`: a Model to start from.
    - `progress`: True for a log, or a function that gets each Record and may return True to stop.
    """
    return fit_expecting((), data, options)


def fit_expecting(stops: Container[str], data: Data, options: dict[str, Any]) -> Model:
    """fit(), with no warning for the statuses in `stops`."""
    encoded, settings = _prepare(data, options)
    model, report = Handle("model"), Handle("report")
    settings.run("fit", encoded, settings, model.out, report.out, expected=stops, stacklevel=4)
    kept = {name: value for name, value in options.items() if name not in ("progress", "start")}
    return Model(model, Report(report), kept)


def fit_path(data: Data, penalties: ArrayLike | None = None, **options: Any) -> Path:
    """Fits each penalty t, where l1 = t * l1_ratio and l2 = t * (1 - l1_ratio).

    Without `penalties` they fall from the smallest that zeroes every coefficient.
    """
    encoded, settings = _prepare(data, options)
    path = Handle("path")
    return Path(path, settings.run("fit_path", encoded, settings, *_penalties(penalties), path.out))


def cross_validate(
    data: Data, penalties: ArrayLike | None = None, **options: Any
) -> CrossValidation:
    """fit_path(), scored on the folds of `data`, or else on as many as the option `folds` says."""
    encoded, settings = _prepare(data, options)
    path = Handle("path")
    arguments = (encoded, settings, *_penalties(penalties), encoded.folds, path.out)
    status = settings.run("cross_validate", *arguments)
    return CrossValidation(path, status, encoded, options)


def fit_splits(
    data: Data, training: Array, testing: Array | None, penalties: Array, options: dict[str, Any]
) -> list[Path]:
    """A whole path for each row of `training`, at that row of `penalties`; see vrs_fit_splits()."""
    encoded, settings = _prepare(data, options)
    splits, count = len(training), penalties.shape[-1]
    grid = doubles(np.broadcast_to(penalties, (splits, count)), "penalties")
    arguments = (encoded, settings, grid, count, doubles(training, "training"), testing, splits)
    pointers, handles = (c_void_p * splits)(), [Handle("path") for _ in range(splits)]
    try:
        status = settings.run("fit_splits", *arguments, pointers)
    finally:
        for handle, pointer in zip(handles, pointers, strict=True):
            handle._as_parameter_.value = pointer
    paths = [Path(handle, status) for handle in handles]
    if status in ("cancelled", "max_seconds") or min(map(len, paths)) < count:
        raise Error(f"a fold's path was cut short, with the status {status}")
    return paths
