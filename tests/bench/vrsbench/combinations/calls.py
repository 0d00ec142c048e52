"""One call of the library: its inputs, its outcome, and the same problem for the oracle."""

import ctypes
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import scipy.sparse

import vrsolver
from vrsolver import _header
from vrsolver._arrays import view
from vrsolver._fit import _prepare
from vrsolver._library import Handle

from ..datasets import Array, Matrix
from ..library import Report, Result
from ..tables.losses import Extras
from ..tables.newton import SETTLED
from ..tables.oracle import Oracle
from ..tables.penalty import Penalty
from ..timing import Elapsed, timed

FORMS: dict[str, Callable[[Array], Matrix]] = {
    "rows": np.ascontiguousarray,
    "columns": np.asfortranarray,
    "float32": lambda matrix: np.ascontiguousarray(matrix, np.float32),
    "csr": scipy.sparse.csr_matrix,
    "csc": scipy.sparse.csc_matrix,
    "csr float32": lambda matrix: scipy.sparse.csr_matrix(matrix, dtype=np.float32),
}
RANK_PATIENCE = 60  # Seconds that a rank waits for the others, before its all-reduce fails.


@dataclass(frozen=True)
class Outcome:
    """`margins` are held-out ones, as rows x penalties x outputs."""

    status: str
    message: str
    fits: list[Result]
    penalties: Array | None = None
    margins: Array | None = None


def _result(model: vrsolver.Model) -> Result:
    assert model.report is not None
    return Result(model.coefficients, model.intercepts, model.report, False, Elapsed(0, 0))


@dataclass(frozen=True, eq=False)
class Call:
    """`per_row` holds keywords of vrsolver.Data. `unit` is the size of an ordinary margin."""

    matrix: Array
    labels: Array
    per_row: dict[str, Array]
    options: dict[str, Any]
    penalties: Array | None
    form: str
    unit: float

    @property
    def is_path(self) -> bool:
        return "l1_ratio" in self.options

    @property
    def weights(self) -> Array:
        return self.per_row.get("weight", np.ones(len(self.labels)))

    def on_rows(self, rows: Array) -> "Call":
        per_row = {name: values[rows] for name, values in self.per_row.items()}
        return replace(self, matrix=self.matrix[rows], labels=self.labels[rows], per_row=per_row)

    def without(self, *names: str) -> "Call":
        options = {name: value for name, value in self.options.items() if name not in names}
        per_row = {name: value for name, value in self.per_row.items() if name not in names}
        return replace(self, options=options, per_row=per_row)

    def at(self, penalties: Array | None) -> "Call":
        return replace(self.without("path_length", "path_min_ratio"), penalties=penalties)

    def without_folds(self) -> "Call":
        return self.without("fold", "keep_predictions")

    def training(self, fold: int) -> "Call":
        return self.on_rows(self.per_row["fold"] != fold).without_folds()

    def data(self) -> vrsolver.Data:
        per_row: dict[str, Any] = self.per_row
        return vrsolver.Data(FORMS[self.form](self.matrix), self.labels, **per_row)

    def run(self) -> Outcome:
        if not self.is_path:
            fit = _result(vrsolver.fit(self.data(), **self.options))
            return Outcome(fit.report.status, fit.report.message, [fit])
        call = vrsolver.cross_validate if "fold" in self.per_row else vrsolver.fit_path
        with warnings.catch_warnings(record=True) as caught:  # Only they hold a fold's message.
            warnings.simplefilter("always", vrsolver.ConvergenceWarning)
            path, elapsed = timed(lambda: call(self.data(), self.penalties, **self.options))
        # The status names only the first early stop, which can hide that the path was cut short.
        status = "max_seconds" if elapsed.wall >= self.options["max_seconds"] else path.status
        margins = getattr(path, "predictions", None)
        if margins is not None:
            margins = margins.reshape(len(self.labels), len(path), -1)
        message = str(caught[-1].message) if caught else ""
        return Outcome(status, message, list(map(_result, path.models)), path.penalties, margins)

    def run_sharded(self, shards: list[Array]) -> list[Outcome]:
        """A single fit, with a thread as the rank of each set of rows."""
        barrier = threading.Barrier(len(shards), timeout=RANK_PATIENCE)
        # Rounds alternate between two sets of places, so that one wait a round is enough.
        places = [[np.empty(0)] * len(shards) for _ in range(2)]

        def fit(rank: int) -> Outcome:
            turns = list(places)

            def reduce(_: object, address: int, count: int, operation: int) -> int:
                turns.reverse()
                values = view(address, count)
                turns[0][rank] = values.copy()
                try:
                    barrier.wait()
                    combine = np.add if operation == _header.REDUCE_SUM else np.maximum
                    values[:] = combine.reduce(turns[0])
                except (threading.BrokenBarrierError, ValueError):
                    return 1
                return 0

            data, options = _prepare(self.on_rows(shards[rank]).data(), self.options)
            callback = _header.AllreduceFn(reduce)
            options.call(
                "set_collective", rank, len(shards), ctypes.cast(callback, ctypes.c_void_p), None
            )
            model, report = Handle("model"), Handle("report")
            options.library.call("fit", data, options, model.out, report.out)
            result = _result(vrsolver.Model(model, Report(report)))
            return Outcome(result.report.status, result.report.message, [result])

        with ThreadPoolExecutor(len(shards)) as pool:
            return list(pool.map(fit, range(len(shards))))

    def penalty(self, outcome: Outcome, index: int) -> Penalty:
        """What was asked for. Only an automatic path chooses its own."""
        if outcome.penalties is None:
            return _penalty(self, self.options["l1"], self.options["l2"])
        size = (outcome.penalties if self.penalties is None else self.penalties)[index]
        ratio = self.options["l1_ratio"]
        return _penalty(self, size * ratio, size * (1 - ratio))

    @cached_property
    def oracle(self) -> Oracle:
        """It sees only the rows that have weight."""
        used = self.on_rows(self.weights > 0)
        weights, by_class = used.per_row.get("weight"), self.options.get("class_weight")
        if by_class == "balanced":
            classes = np.unique(used.labels, return_inverse=True)[1]
            weights = used.weights / np.bincount(classes, used.weights)[classes].astype(
                np.longdouble
            )
        elif by_class:
            weights = used.weights * [by_class.get(label, 1) for label in used.labels]
        given = {f.name: self.options[f.name] for f in fields(Extras) if f.name in self.options}
        offsets, events, strata = map(used.per_row.get, ("offset", "event", "stratum"))
        extras = Extras(weights, offsets, events, strata, **given)
        loss, intercept = self.options["loss"], self.options["intercept"]
        oracle = Oracle(used.matrix, used.labels, loss, extras, intercept)
        oracle.aim = SETTLED
        return oracle


@lru_cache(32)
def _penalty(call: Call, l1: float, l2: float) -> Penalty:
    """The same object each time, so that what follows from it can be kept."""
    given = {f.name: call.options[f.name] for f in fields(Penalty) if f.name in call.options}
    given.update(l1=l1, l2=l2)
    return Penalty(**given)
