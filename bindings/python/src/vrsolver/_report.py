"""How a fit went, and how it is going."""

import ctypes
import math
import sys
import time
from functools import cached_property
from typing import NamedTuple

import numpy as np

from . import _header as h
from ._library import Array, Readout, fields_of, real_field, text_field

_SECONDS_BETWEEN_LINES = 0.5


class Record(NamedTuple):
    """The state at one snapshot. `fold` counts from 1, and is 0 for a fit on all rows."""

    snapshot: int
    path_index: int
    inner_steps: int
    passes: float
    seconds: float
    objective: float
    gap: float
    gradient_norm: float
    step_size: float
    inner_length: float
    method: str
    path_length: int
    fold: int
    folds: int


def _record(struct: h.Record) -> Record:
    return Record(**fields_of(struct, Record._fields))


def record_at(address: int) -> Record:
    """An older library's record is shorter."""
    struct = h.Record()
    size = min(ctypes.c_int64.from_address(address).value, ctypes.sizeof(struct))
    ctypes.memmove(ctypes.byref(struct), address, size)
    return _record(struct)


class Report(Readout):
    """How a fit ended. `gap` bounds F - F* if `certificate` is "duality_gap"."""

    status = text_field("status")
    message = text_field("message")
    certificate = text_field("certificate")
    method = text_field("method")
    instruction_set = text_field("instruction_set")
    objective = real_field("objective")
    loss = real_field("loss")
    gap = real_field("gap")
    gradient_norm = real_field("gradient_norm")
    passes = real_field("passes")
    seconds = real_field("seconds")
    l1 = real_field("l1")
    l2 = real_field("l2")
    lipschitz = real_field("lipschitz")
    strong_convexity = real_field("strong_convexity")

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    @cached_property
    def threads(self) -> int:
        return self._handle.integer("threads")

    @cached_property
    def aliased(self) -> Array:
        """The columns that the others determine, whose coefficients are held at 0."""
        return self._handle.array("aliased", self._handle.integer("aliased"), dtype=np.int64)

    @cached_property
    def trace(self) -> list[Record]:
        snapshots = range(self._handle.integer("snapshots"))
        return [_record(self._handle.read(h.Record, "record", index)) for index in snapshots]

    def __repr__(self) -> str:
        return (
            f"<Report: {self.status}, objective {self.objective:.9g}, {self.certificate} "
            f"{self.gap:.2g}, {self.passes:.0f} passes of {self.method}>"
        )


class ProgressLog:
    """Prints the first snapshot to standard error, and then at most two a second."""

    def __init__(self) -> None:
        self._last = -math.inf

    def __call__(self, record: Record) -> None:
        if time.monotonic() < self._last + _SECONDS_BETWEEN_LINES:
            return
        cells = {}
        if record.folds:
            cells["fold"] = f"{record.fold}/{record.folds}" if record.fold else "all"
        if record.path_length:
            cells["penalty"] = f"{record.path_index + 1}/{record.path_length}"
        cells["passes"] = f"{record.passes:.1f}"
        cells["objective"] = f"{record.objective:.5e}"
        cells["gap"] = f"{record.gap:.1e}"
        if self._last == -math.inf:
            print(*(title.rjust(12) for title in cells), file=sys.stderr)
        print(*(cell.rjust(12) for cell in cells.values()), file=sys.stderr, flush=True)
        self._last = time.monotonic()
