"""Measures parts of a fit from outside: passes and steps by the trace, memory by the kernel."""

import ctypes
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import TypeVar

from . import library
from .datasets import Array, Matrix

T = TypeVar("T")

SNAPSHOTS = 8


def _outer_loops(
    matrix: Matrix, labels: Array, method: str, inner_length: int
) -> list[tuple[float, int]]:
    """The seconds and inner steps of each outer loop but the first, which includes the set-up."""
    settings: library.Settings = {
        "method": method,
        "averaging": "last",
        "inner_length": inner_length,
        "intercept": False,
        "tolerance": 1e-14,
    }
    result = library.fit(matrix, labels, settings, lambda record: record.snapshot >= SNAPSHOTS)
    trace = result.report.trace[1:]
    return [(end.seconds - start.seconds, end.inner_steps) for start, end in pairwise(trace)]


def snapshot_seconds(matrix: Matrix, labels: Array) -> float:
    """One logistic snapshot pass: an outer loop of SVRG with next to no inner loop."""
    return median(seconds for seconds, _ in _outer_loops(matrix, labels, "svrg", 3))


def sweep_seconds(matrix: Matrix, labels: Array, method: str) -> float:
    """As many inner steps as there are rows."""
    rows, snapshot = len(labels), snapshot_seconds(matrix, labels)
    loops = _outer_loops(matrix, labels, method, rows)
    return median((seconds - snapshot) * rows / steps for seconds, steps in loops)


def _process_bytes(field: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) * 1024 for line in lines if line.startswith(field))


def with_peak_memory(work: Callable[[], T]) -> tuple[T, int]:
    """Runs `work` and gives how far the resident memory rose, in bytes. Needs Linux and glibc."""
    ctypes.CDLL(None).malloc_trim(0)  # Otherwise freed pages would be reused unseen.
    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    before = _process_bytes("VmRSS")
    result = work()
    return result, _process_bytes("VmHWM") - before
