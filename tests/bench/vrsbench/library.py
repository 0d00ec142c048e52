"""Timed calls of the Python package."""

import argparse
import os
from collections.abc import Callable, Mapping
from ctypes import c_void_p
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

import vrsolver
from vrsolver import Data, Record, Report
from vrsolver import Error as LibraryError
from vrsolver._library import using

from .datasets import Array, Matrix
from .timing import Elapsed, timed

__all__ = ["LibraryError", "Record", "Report", "using"]

Settings = Mapping[str, Any]
Call = Literal["fit", "fit_path", "cross_validate"]


@dataclass(frozen=True)
class Result:
    """`elapsed` runs from the caller's buffers to the model, checks and certificate included."""

    weights: Array
    intercepts: Array
    report: Report
    borrowed: bool
    elapsed: Elapsed


@dataclass(frozen=True)
class Summary:
    """A call's ending without its models, which for a wide path would outweigh the work."""

    status: str
    method: str
    passes: float
    elapsed: Elapsed


def add_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--library",
        type=Path,
        default=os.environ["VRSOLVER_LIBRARY"],
        help="a libvrsolver.so to use in place of this checkout's",
    )


def address(array: Array) -> c_void_p:
    assert array.flags.c_contiguous
    return c_void_p(array.ctypes.data)


def _copied_out(model: vrsolver.Model) -> tuple[Array, Array, Report]:
    assert model.report is not None
    return model.coefficients, model.intercepts, model.report


def _timed_call(
    call: Call, matrix: Matrix, labels: Array, settings: Settings, rows: Settings | None = None
) -> tuple[Any, bool, Elapsed]:
    """What the call returned, whether the matrix was borrowed, and the time."""

    def work() -> tuple[Any, Data]:
        data = Data(matrix, labels, **(rows or {}))
        return getattr(vrsolver, call)(data, **settings), data

    (result, data), elapsed = timed(work)
    return result, data.borrowed, elapsed


def fit(
    matrix: Matrix,
    labels: Array,
    settings: Settings,
    stop: Callable[[Record], bool] | None = None,
    rows: Settings | None = None,
) -> Result:
    """`stop` sees each snapshot, and `rows` are keywords of Data."""
    model, borrowed, elapsed = _timed_call(
        "fit", matrix, labels, {**settings, "progress": stop}, rows
    )
    return Result(*_copied_out(model), borrowed, elapsed)


def fit_path(matrix: Matrix, labels: Array, settings: Settings) -> list[Result]:
    """Each result carries the time of the whole path."""
    path, borrowed, elapsed = _timed_call("fit_path", matrix, labels, settings)
    return [Result(*_copied_out(model), borrowed, elapsed) for model in path.models]


def path_as_in_r(
    matrix: Matrix, labels: Array, settings: Settings, multiples: Array | None, folds: bool
) -> tuple[str, list[Result]]:
    """The R package's calls for a path, or with `folds` for its cross-validation, and their status.

    With `multiples`, a lasso path of one fit first finds the zeroing penalty that they are of.
    The time includes that, and copying out the coefficients, which are sparse as glmnet's are.
    """
    shared = {name: settings.get(name) for name in ("loss", "standardize", "threads")}
    call = vrsolver.cross_validate if folds else vrsolver.fit_path

    def work() -> tuple[Data, vrsolver.Path, tuple[Matrix, Array]]:
        data = Data(matrix, labels)
        penalties = None
        if multiples is not None:
            first = vrsolver.fit_path(data, None, l1_ratio=1, path_length=1, **shared)
            penalties = multiples * first.penalties[0]
        path = call(data, penalties, **settings)
        return data, path, (path.sparse_coefficients, path.intercepts)

    (data, path, (coefficients, intercepts)), elapsed = timed(work)
    weights = coefficients.toarray().reshape(*intercepts.shape, -1)
    fits = zip(weights, intercepts, path.reports, strict=True)
    return path.status, [Result(*fit, data.borrowed, elapsed) for fit in fits]


def summarise(call: Call, matrix: Matrix, labels: Array, settings: Settings) -> Summary:
    """Makes the call, with automatic penalties and folds. Passes are those on all rows."""
    result, _, elapsed = _timed_call(call, matrix, labels, settings)
    reports = [result.report] if call == "fit" else result.reports
    passes = sum(report.passes for report in reports)
    return Summary(result.status, reports[-1].method, passes, elapsed)


def minimize(
    shape: tuple[int, int],
    terms: Any,  # noqa: ANN401
    user: object,
    settings: Settings,
    stop: Callable[[Record], bool] | None = None,
) -> Report:
    """From 0. `shape` is (terms, dimension); `terms` is a compiled vrs_sum_fn."""
    start = np.zeros(shape[1])
    return vrsolver.minimize(terms, start, shape[0], user=user, progress=stop, **settings).report
