"""As much of vrsolver.h as the benchmarks need, over ctypes."""

import ctypes
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from ctypes import POINTER, byref, c_char_p, c_double, c_int32, c_int64, c_void_p
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np

from .datasets import Array, Matrix
from .timing import Elapsed, timed

LAYOUT_CSR, LAYOUT_CSC, LAYOUT_ROW_MAJOR, LAYOUT_COL_MAJOR = 1, 2, 3, 4
TYPES = {"float64": 1, "float32": 2, "int32": 3, "int64": 4}
INDEX_BASE_AUTO = -1
LOSS_HAS_SECOND = 1

Settings = Mapping[str, str | float]
Call = Literal["fit", "fit_path", "cross_validate"]


class _Matrix(ctypes.Structure):
    _fields_ = (
        ("size", c_int64),
        *((name, c_int32) for name in ("layout", "value_type", "offset_type", "index_type")),
        *((name, c_int32) for name in ("index_base", "flags")),
        *((name, c_int64) for name in ("rows", "cols", "stride", "capacity")),
        *((name, c_void_p) for name in ("values", "offsets", "indices")),
    )


class Record(ctypes.Structure):
    _fields_ = (
        *((name, c_int64) for name in ("size", "snapshot", "path_index", "inner_steps")),
        *((name, c_double) for name in ("passes", "seconds", "objective", "gap", "gradient_norm")),
        *((name, c_double) for name in ("step_size", "inner_length")),
        ("method", c_char_p),
    )


_Progress = ctypes.CFUNCTYPE(c_int32, c_void_p, POINTER(Record))


class LibraryError(RuntimeError):
    """A call returned a negative status."""


@dataclass(frozen=True)
class Report:
    status: str
    method: str
    instruction_set: str
    message: str
    certificate: str
    objective: float
    gap: float
    l1: float
    l2: float
    passes: float
    lipschitz: float
    trace: list[Record]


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


_chosen: list[Path] = []


@cache
def _load(file: Path) -> ctypes.CDLL:
    return ctypes.CDLL(str(file.resolve()))


@contextmanager
def using(file: Path) -> Iterator[None]:
    """Sends the calls within to this build of the library."""
    _chosen.append(file)
    try:
        yield
    finally:
        _chosen.pop()


def _library() -> ctypes.CDLL:
    return _load(_chosen[-1])


def _call(name: str, *arguments: object) -> int:
    error = ctypes.create_string_buffer(512)
    status: int = getattr(_library(), f"vrs_{name}")(*arguments, error)
    if status < 0:
        raise LibraryError(error.value.decode())
    return status


@contextmanager
def _handle(kind: str) -> Iterator[c_void_p]:
    handle = c_void_p()
    try:
        yield handle
    finally:
        getattr(_library(), f"vrs_{kind}_free")(handle)


def address(array: Array) -> c_void_p:
    assert array.flags.c_contiguous
    return c_void_p(array.ctypes.data)


def _integer(kind: str, handle: c_void_p, name: str) -> int:
    out = c_int64()
    _call(f"{kind}_get_int", handle, name.encode(), byref(out))
    return out.value


def _describe(matrix: Matrix) -> _Matrix:
    described = _Matrix(size=ctypes.sizeof(_Matrix), value_type=TYPES[matrix.dtype.name])
    described.rows, described.cols = matrix.shape
    if isinstance(matrix, np.ndarray):
        by_rows = matrix.flags.c_contiguous
        described.layout = LAYOUT_ROW_MAJOR if by_rows else LAYOUT_COL_MAJOR
        described.values = address(matrix if by_rows else matrix.T)
        return described
    described.layout = {"csr": LAYOUT_CSR, "csc": LAYOUT_CSC}[matrix.format]
    described.values = address(matrix.data)
    described.offsets, described.indices = address(matrix.indptr), address(matrix.indices)
    described.offset_type = TYPES[matrix.indptr.dtype.name]
    described.index_type = TYPES[matrix.indices.dtype.name]
    return described


@contextmanager
def _options(settings: Settings, stop: Callable[[Record], bool] | None) -> Iterator[c_void_p]:
    with _handle("options") as options:
        _call("options_create", byref(options))
        for name, value in settings.items():
            if isinstance(value, str):
                _call("options_set", options, name.encode(), value.encode())
            else:
                _call("options_set_real", options, name.encode(), c_double(value))
        if stop is not None:
            progress = _Progress(lambda _, record: bool(stop(record.contents)))
            _call("options_set_progress", options, progress, None)
        yield options


def _read_report(report: c_void_p, traced: bool = True) -> Report:
    def text(name: str) -> str:
        out = c_char_p()
        _call("report_get_text", report, name.encode(), byref(out))
        return (out.value or b"").decode()

    def real(name: str) -> float:
        out = c_double()
        _call("report_get_real", report, name.encode(), byref(out))
        return out.value

    snapshots = _integer("report", report, "snapshots") if traced else 0
    trace = [Record(ctypes.sizeof(Record)) for _ in range(snapshots)]
    for index, record in enumerate(trace):
        _call("report_record", report, c_int64(index), byref(record))
    return Report(
        status=text("status"),
        method=text("method"),
        instruction_set=text("instruction_set"),
        message=text("message"),
        certificate=text("certificate"),
        objective=real("objective"),
        gap=real("gap"),
        l1=real("l1"),
        l2=real("l2"),
        passes=real("passes"),
        lipschitz=real("lipschitz"),
        trace=trace,
    )


def _read_model(model: c_void_p) -> tuple[Array, Array]:
    outputs = _integer("model", model, "outputs")
    weights, intercepts = np.empty((outputs, _integer("model", model, "cols"))), np.empty(outputs)
    _call("model_coefficients", model, address(weights), c_int64(weights.size))
    _call("model_intercepts", model, address(intercepts), c_int64(outputs))
    return weights, intercepts


def fit(
    matrix: Matrix,
    labels: Array,
    settings: Settings,
    stop: Callable[[Record], bool] | None = None,
    loss: object = None,
) -> Result:
    """vrs_fit(). `stop` sees each snapshot; `loss` is a compiled vrs_loss_fn."""
    source = (byref(_describe(matrix)), address(labels))
    with (
        _options(settings, stop) as options,
        _handle("data") as data,
        _handle("model") as model,
        _handle("report") as report,
    ):
        if loss is not None:
            _call("options_set_loss", options, loss, None, LOSS_HAS_SECOND)

        def work() -> None:
            _call("data_from_matrix", *source, byref(data))
            _call("fit", data, options, byref(model), byref(report))

        _, elapsed = timed(work)
        borrowed = bool(_integer("data", data, "borrowed"))
        return Result(*_read_model(model), _read_report(report), borrowed, elapsed)


def _penalties(penalties: Array | None) -> tuple[c_void_p | None, c_int64]:
    if penalties is None:
        return None, c_int64(0)
    return address(penalties), c_int64(len(penalties))


def fit_path(
    matrix: Matrix,
    labels: Array,
    settings: Settings,
    penalties: Array | None = None,
    traced: bool = False,
) -> list[Result]:
    """vrs_fit_path(). Each result carries the time of the whole path."""
    source = (byref(_describe(matrix)), address(labels))
    with _options(settings, None) as options, _handle("data") as data, _handle("path") as path:

        def work() -> None:
            _call("data_from_matrix", *source, byref(data))
            _call("fit_path", data, options, *_penalties(penalties), byref(path))

        _, elapsed = timed(work)
        borrowed = bool(_integer("data", data, "borrowed"))
        return [Result(*fit, borrowed, elapsed) for fit in _path_fits(path, traced)]


def _path_fits(path: c_void_p, traced: bool) -> Iterator[tuple[Array, Array, Report]]:
    for index in range(_integer("path", path, "length")):
        with _handle("model") as model, _handle("report") as report:
            _call("path_model", path, c_int64(index), byref(model))
            _call("path_report", path, c_int64(index), byref(report))
            yield *_read_model(model), _read_report(report, traced)


def _status_name(status: int) -> str:
    name = _library().vrs_status_name
    name.restype = c_char_p
    return str(name(status).decode())


def path_as_in_r(
    matrix: Matrix, labels: Array, settings: Settings, multiples: Array, folds: bool
) -> tuple[str, list[Result]]:
    """The R package's calls for a path, or with `folds` for its cross-validation, and their status.

    A lasso path of one fit finds the zeroing penalty, of which the penalties are `multiples`.
    The time includes that, and copying out the fits.
    """
    source = (byref(_describe(matrix)), address(labels))
    shared = {
        name: settings[name] for name in ("loss", "standardize", "threads") if name in settings
    }
    with (
        _options({**shared, "l1_ratio": 1, "path_length": 1}, None) as lasso,
        _options(settings, None) as options,
        _handle("data") as data,
        _handle("path") as first,
        _handle("path") as path,
    ):

        def work() -> tuple[int, list[tuple[Array, Array, Report]]]:
            _call("data_from_matrix", *source, byref(data))
            _call("fit_path", data, lasso, *_penalties(None), byref(first))
            penalties = multiples * next(_path_reports(first)).l1
            arguments = (data, options, *_penalties(penalties), *([None] if folds else []))
            status = _call("cross_validate" if folds else "fit_path", *arguments, byref(path))
            return status, list(_path_fits(path, traced=False))

        (status, fits), elapsed = timed(work)
        borrowed = bool(_integer("data", data, "borrowed"))
    return _status_name(status), [Result(*fit, borrowed, elapsed) for fit in fits]


def summarise(call: Call, matrix: Matrix, labels: Array, settings: Settings) -> Summary:
    """Makes the call, with automatic penalties and folds. Passes are those on all rows."""
    source = (byref(_describe(matrix)), address(labels))
    with (
        _options(settings, None) as options,
        _handle("data") as data,
        _handle("model") as model,
        _handle("report") as report,
        _handle("path") as path,
    ):
        arguments = {
            "fit": (byref(model), byref(report)),
            "fit_path": (*_penalties(None), byref(path)),
            "cross_validate": (*_penalties(None), None, byref(path)),
        }

        def work() -> int:
            _call("data_from_matrix", *source, byref(data))
            return _call(call, data, options, *arguments[call])

        status, elapsed = timed(work)
        reports = [_read_report(report, False)] if call == "fit" else list(_path_reports(path))
    passes = sum(report.passes for report in reports)
    return Summary(_status_name(status), reports[-1].method, passes, elapsed)


def _path_reports(path: c_void_p) -> Iterator[Report]:
    for index in range(_integer("path", path, "length")):
        with _handle("report") as report:
            _call("path_report", path, c_int64(index), byref(report))
            yield _read_report(report, False)


def minimize(
    shape: tuple[int, int],
    terms: object,
    user: object,
    settings: Settings,
    stop: Callable[[Record], bool],
) -> Report:
    """vrs_minimize() from 0. `shape` is (terms, dimension); `terms` is a compiled vrs_sum_fn."""
    x = np.zeros(shape[1])
    with _options(settings, stop) as options, _handle("report") as report:
        _call("minimize", *map(c_int64, shape), terms, user, options, address(x), byref(report))
        return _read_report(report)


def read_libsvm(path: Path) -> int:
    """Reads the file and returns its number of rows."""
    with _handle("data") as data:
        _call("data_read_libsvm", bytes(path), INDEX_BASE_AUTO, byref(data))
        return _integer("data", data, "rows")


def convergence_rate(method: str, averaging: str, *numbers: float) -> float:
    """vrs_convergence_rate() of L, mu, the step and the inner length."""
    rate = c_double()
    names = (method.encode(), averaging.encode())
    _call("convergence_rate", *names, *map(c_double, numbers), byref(rate))
    return rate.value
