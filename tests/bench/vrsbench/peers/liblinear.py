"""LIBLINEAR, and for more than one thread its multi-core edition."""

import ctypes
import importlib
import importlib.util
import os
import sys
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from types import ModuleType

import numpy as np

from ..cases import Case, Solution
from ..timing import timed
from .entry import Entry, Fit

PRIMAL, L1, DUAL, SQUARED = 0, 6, 7, 11


@cache
def _edition(multicore: bool) -> ModuleType:
    if not multicore:
        return importlib.import_module("liblinear.liblinearutil")
    # Both editions call their package "liblinear", so this one is imported under another name.
    source = Path(os.environ["LIBLINEAR_MULTICORE"]) / "liblinear" / "__init__.py"
    spec = importlib.util.spec_from_file_location("liblinear_multicore", source)
    assert spec is not None
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    return importlib.import_module(f"{spec.name}.liblinearutil")


def _prepare(case: Case, solver: int) -> Fit:
    data = case.data
    cost = 1 / (data.rows * (case.l1 or case.l2))
    bias = " -B 1 -R" if case.intercept else ""
    # Its squared loss has no half, and ignores residuals below -p.
    weighting = f"-c {cost / 2!r} -p 0" if solver == SQUARED else f"-c {cost!r}"

    @cache
    def problem(multicore: bool) -> object:
        return _edition(multicore).problem(data.labels, data.sparse, 1 if case.intercept else -1)

    def fit(tolerance: float, threads: int) -> Solution:
        multicore = threads > 1 and solver != DUAL
        edition, rows = _edition(multicore), problem(multicore)
        flags = f"-q -s {solver} {weighting} -e {tolerance!r}{bias}"
        parameter = edition.parameter(flags + (f" -m {threads}" if multicore else ""))
        ctypes.CDLL(None).srand(1)  # It shuffles with rand(); calibration needs repeatable runs.
        model, elapsed = timed(lambda: edition.train(rows, parameter))
        sign = 1 if solver == SQUARED else model.get_labels()[0]
        values = sign * np.ctypeslib.as_array(model.w, (data.cols + case.intercept,))
        intercept = values[data.cols :] if case.intercept else np.zeros(1)
        return Solution(values[: data.cols], intercept, elapsed)

    problem(False)
    return fit


def entries(case: Case) -> Iterator[Entry]:
    if case.loss == "squared" and case.is_smooth:
        yield Entry("LIBLINEAR", f"-s {SQUARED}", partial(_prepare, case, SQUARED), 1, -11)
    if case.loss != "logistic" or (case.l1 and case.l2):
        return
    # The dual solver cannot leave an intercept unpenalised.
    solvers = [L1] if case.l1 else [PRIMAL] if case.intercept else [PRIMAL, DUAL]
    for solver in solvers:
        yield Entry("LIBLINEAR", f"-s {solver}", partial(_prepare, case, solver), 1, -11)
