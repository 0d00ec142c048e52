"""The benchmark scaling: rows, memory, threads, float32, tiny fits, a caller's loss, the reader."""

from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np
import scipy.sparse
from scipy.special import expit
from sklearn.datasets import load_svmlight_file

from vrsolver import Loss, read_libsvm

from . import callbacks, library, probes
from .datasets import Array, Dataset, Matrix, load, text_file
from .output import Output, milliseconds, number, table
from .timing import interleaved_medians, timed

ROWS, ENTRIES_PER_ROW = 2_000_000, 50
WIDTHS = {"narrow": 200, "wide": 1_000_000}
TINY_FITS = 2000
Rows = list[list[str]]


def _converged(
    matrix: Matrix, labels: Array, settings: library.Settings, loss: object = None
) -> library.Result:
    result = library.fit(matrix, labels, {**settings, "loss": loss})
    if result.report.status != "converged" or not result.borrowed:
        raise SystemExit(f"a fit was {result.report.status}, with borrowed = {result.borrowed}")
    return result


def _seconds(matrix: Matrix, labels: Array, threads: int = 1, loss: object = None) -> float:
    return _converged(matrix, labels, {"threads": threads}, loss).elapsed.wall


def _generate(cols: int) -> Dataset:
    """Rows of about unit length, each with one entry in every band of columns.

    The bands widen geometrically, so that columns range from common to rare as words do. Labels
    come from a logistic model.
    """
    random = np.random.default_rng(0)
    bands = np.arange(ENTRIES_PER_ROW + 1)
    edges = (np.geomspace(1, cols - ENTRIES_PER_ROW, len(bands)).round() + bands).astype(np.int32)
    edges[0] = 0
    indices = random.integers(0, 2**31, (ROWS, ENTRIES_PER_ROW), np.int32)
    indices %= np.diff(edges)
    indices += edges[:-1]
    values = random.random(indices.size)
    values *= np.sqrt(3 / ENTRIES_PER_ROW)
    offsets = np.arange(0, indices.size + 1, ENTRIES_PER_ROW, dtype=np.int32)
    matrix = scipy.sparse.csr_matrix((values, indices.ravel(), offsets), (ROWS, cols))
    margins = matrix @ random.normal(0, 3, cols)
    positive = random.random(ROWS) < expit(margins - margins.mean())
    return Dataset(matrix, np.where(positive, 1.0, -1.0))


def _growth(shape: str) -> tuple[Rows, Rows]:
    """The lines of the table of sizes, and those of the table of ratios."""
    large = _generate(WIDTHS[shape])
    small = Dataset(large.sparse[: ROWS // 10], large.labels[: ROWS // 10])
    sizes, seconds = [], []
    for data in (small, large):
        work = partial(_converged, data.sparse, data.labels, {})
        result, peak = probes.with_peak_memory(work)
        measures: dict[int, Callable[[], float]] = {
            threads: partial(_seconds, data.sparse, data.labels, threads) for threads in (1, 2)
        }
        if result.elapsed.wall < 3:
            times = interleaved_medians(measures, 3)
        else:
            times = {1: result.elapsed.wall, 2: measures[2]()}
        seconds.append(times)
        megabytes = (data.sparse.data.nbytes + data.sparse.indices.nbytes) / 1e6, peak / 1e6
        sizes.append(
            [
                f"{data.rows:,} × {data.cols:,}",
                result.report.method.replace(",", ", "),
                *map(milliseconds, times.values()),
                *map(number, (*megabytes, peak / 8 / (data.rows + data.cols))),
            ]
        )
    growth, gain = seconds[1][1] / seconds[0][1], seconds[1][1] / seconds[1][2]
    what = f"ten times the rows, {shape}"
    ratios = [[what, f"{growth:.1f}× the time"]]
    if shape == "narrow":
        ratios.append(_threads_row("2,000,000 narrow rows", gain))
    return sizes, ratios


def _threads_row(name: str, gain: float) -> list[str]:
    return [f"two threads, {name}", f"{gain:.2f}× the speed"]


def _dense() -> Rows:
    data = load("fashion10k>=5")
    measures: dict[str, Callable[[], float]] = {
        "double": partial(_seconds, data.dense, data.labels),
        "float": partial(_seconds, data.dense.astype(np.float32), data.labels),
        "threads": partial(_seconds, data.dense, data.labels, 2),
    }
    seconds = interleaved_medians(measures, 7)
    gain = seconds["double"] / seconds["float"]
    return [
        _threads_row("dense fashion", seconds["double"] / seconds["threads"]),
        ["float32, dense fashion", f"{gain:.2f}× the speed"],
    ]


def _memory_limit() -> Rows:
    data, limit = load("fashion10k>=5"), 2_000_000
    work = partial(_converged, data.dense, data.labels, {"max_memory": limit})
    result, peak = probes.with_peak_memory(work)
    measured = f"{peak / 1e6:.1f} MB, {milliseconds(result.elapsed.wall)} ms"
    what = f"`max_memory` of {limit / 1e6:g} MB, dense fashion"
    return [[what, f"{measured} ({result.report.method})"]]


def _tiny() -> Rows:
    data = load("heart_scale")
    samples = [[_seconds(data.dense, data.labels, t) for t in (1, 2)] for _ in range(TINY_FITS)]
    one, two = (1e6 * median(column) for column in zip(*samples, strict=True))
    measured = f"{one:.0f} µs; {two:.0f} µs on two threads"
    return [["a 270 × 13 fit, from Python", measured]]


def _callers_loss() -> Rows:
    rows = []
    for name in ("a9a", "news20_tfidf"):
        data = load(name)
        losses = {"built in": None, "callback": Loss(callbacks.compiled().logistic_loss, True)}
        seconds = interleaved_medians(
            {kind: partial(_seconds, data.sparse, data.labels, 1, f) for kind, f in losses.items()},
            5,
        )
        ratio = seconds["callback"] / seconds["built in"]
        what = f"logistic loss from a C callback, {name}"
        rows.append([what, f"{ratio:.2f}× the time"])
    return rows


def _reader_row(name: str) -> list[str]:
    path = text_file(name)
    measures: dict[str, Callable[[], float]] = {
        "ours": lambda: timed(lambda: read_libsvm(path))[1].wall,
        "theirs": lambda: timed(lambda: load_svmlight_file(str(path)))[1].wall,
    }
    seconds = interleaved_medians(measures, 3)
    lead, rate = seconds["theirs"] / seconds["ours"], path.stat().st_size / 1e6 / seconds["ours"]
    measured = f"{rate:.0f} MB/s, {lead:.1f}× scikit-learn's speed"
    return [f"reading {name}", measured]


def run(parts: list[str], output: Output) -> None:
    sizes: Rows = []

    def growth(shape: str) -> Rows:
        lines, ratios = _growth(shape)
        sizes.extend(lines)
        return ratios

    available: dict[str, Callable[[], Rows]] = {
        "narrow": partial(growth, "narrow"),
        "wide": partial(growth, "wide"),
        "dense": _dense,
        "limit": _memory_limit,
        "tiny": _tiny,
        "callback": _callers_loss,
        "reader": lambda: [_reader_row(name) for name in ("a9a", "news20_tfidf")],
    }
    if not set(parts) <= set(available):
        raise SystemExit(f"scaling has the parts: {' '.join(available)}")
    rows = [row for part in parts or available for row in available[part]()]
    output.section("scaling", table(["", "measured"], rows))
    if sizes:
        header = ["size", "engine", "one thread, ms", "two, ms", "matrix, MB", "added, MB"]
        output.section("scaling-sizes", table([*header, "doubles per row and column"], sizes))
