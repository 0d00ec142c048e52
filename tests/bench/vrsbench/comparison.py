"""The benchmarks l2, models and field: vrsolver against its peers, at equal true accuracy."""

import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from itertools import groupby
from statistics import geometric_mean, median

from matplotlib.figure import Figure
from threadpoolctl import threadpool_info

from . import own, probes, race
from .calibration import calibrate
from .cases import Case
from .output import Output, milliseconds, number, table
from .race import Race
from .trials import PauseError

PACKAGES = (
    "liblinear-official",
    "scikit-learn",
    "cyanure",
    "skglm",
    "glum",
    "snapml",
    "numpy",
    "scipy",
)
MARKERS = "osD^vP"
THREADS = {"l2": [1, 2], "models": [1], "families": [1], "field": [1, 2]}
EXIT_PAUSED = 75


def _peer_names(races: list[Race]) -> list[str]:
    timed = {runner.solver for result in races for runner in result.runners}
    return sorted(timed - {race.VRSOLVER}, key=str.lower)


def _peer_cells(result: Race, names: list[str], threads: int) -> list[str]:
    cells = []
    for name in names:
        runner = result.runner(name, threads)
        if runner is None:
            cells.append("slow" if name in result.slow else "")
        else:
            mark = "**" if runner is result.fastest_peer(threads) else ""
            cells.append(f"{mark}{milliseconds(runner.seconds)}{mark}")
    return cells


def _speedup(races: list[Race], threads: int) -> str:
    """In geometric mean. A case in which no peer arrived makes it a lower bound."""
    mark = "" if all(result.fastest_peer(threads) for result in races) else "> "
    return f"{mark}{geometric_mean(result.speedup(threads) for result in races):.1f}×"


def _fastest_name(result: Race, threads: int) -> str:
    peer = result.fastest_peer(threads)
    return f"{peer.solver} {peer.variant}" if peer else f"none in {result.case.cap:g} s"


def _snapshot_seconds(result: Race) -> float:
    data = result.case.data
    return median(probes.snapshot_seconds(data.by_rows(result.form), data.labels) for _ in range(3))


def _one_thread(races: list[Race], snapshots: list[float]) -> list[str]:
    names = _peer_names(races)
    header = ["case", *names, "vrsolver", "speed-up", "engine"]
    rows = [
        [
            result.case.name,
            *_peer_cells(result, names, 1),
            milliseconds(result.ours(1).seconds),
            _speedup([result], 1),
            result.ours(1).variant.replace(",", ", "),
        ]
        for result in races
    ]
    if not all(result.fastest_peer(1) for result in races):
        header.append("fastest peer")
        for row, result in zip(rows, races, strict=True):
            row.append(_fastest_name(result, 1))
    if snapshots:
        header.append("in passes")
        for row, result, snapshot in zip(rows, races, snapshots, strict=True):
            row.append(number(result.ours(1).seconds / snapshot))
    worst = min(races, key=lambda result: result.speedup(1))
    summary = (
        f"Speed-up over the fastest peer: **{_speedup(races, 1)}** in geometric mean, and at least "
        f"**{worst.speedup(1):.1f}×**, on {worst.case.name}."
    )
    never_timed = sorted({name for result in races for name in result.slow} - set(names))
    if never_timed:
        summary += f" Slow in every case entered: {', '.join(never_timed)}."
    return [table(header, rows), summary]


def _two_threads(races: list[Race]) -> list[str]:
    header = ["case", "fastest peer", "its threads", "its time", "vrsolver", "speed-up"]
    rows = []
    for result in races:
        peer, ours = result.fastest_peer(2), result.ours(2)
        rows.append(
            [
                result.case.name,
                _fastest_name(result, 2),
                str(peer.threads) if peer else "",
                ("" if peer else "> ") + milliseconds(result.peer_seconds(2)),
                milliseconds(ours.seconds),
                _speedup([result], 2),
                f"{result.ours(1).seconds / ours.seconds:.2f}×",
            ]
        )
    summary = f"Speed-up over the fastest peer: **{_speedup(races, 2)}** in geometric mean."
    return [table([*header, "over one thread"], rows), summary]


def _plot(races: list[Race]) -> Figure:
    figure = Figure(figsize=(8, 1.3 + 0.24 * len(races)), layout="constrained")
    axes = figure.subplots()
    for index, name in enumerate(_peer_names(races)):
        points = [
            (runner.seconds / result.ours(1).seconds, row)
            for row, result in enumerate(races)
            if (runner := result.runner(name, 1))
        ]
        axes.plot(*zip(*points, strict=True), MARKERS[index % len(MARKERS)], label=name, alpha=0.8)
    bounds = [(r.speedup(1), row) for row, r in enumerate(races) if not r.fastest_peer(1)]
    if bounds:
        axes.plot(*zip(*bounds, strict=True), ">", color="grey", label="all, at least")
    axes.axvline(1, color="black", label="vrsolver")
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}×")
    axes.xaxis.set_minor_formatter(lambda x, _: f"{x:g}×" if f"{x:e}"[0] in "25" else "")
    axes.set_yticks(range(len(races)), [result.case.name for result in races])
    axes.invert_yaxis()
    axes.grid(alpha=0.3, which="both")
    axes.set_xlabel("time to a relative excess of 1e-8, over vrsolver's (one thread)")
    figure.legend(loc="outside upper center", ncols=7, frameon=False, columnspacing=0.8)
    return figure


def _software() -> str:
    kernels = {pool["architecture"] for pool in threadpool_info() if pool["user_api"] == "blas"}
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    return f"Python packages: {versions}. OpenBLAS kernels in use: {', '.join(sorted(kernels))}."


@contextmanager
def pausing() -> Iterator[None]:
    try:
        yield
    except PauseError:
        print("Calibration is paused; the same command resumes it.", file=sys.stderr)
        raise SystemExit(EXIT_PAUSED) from None


def only_calibrate(chosen: list[Case], seconds: float = math.inf) -> None:
    deadline = time.monotonic() + seconds
    with pausing():
        for case in chosen:
            calibrate(case, deadline)


def _run_suite(suite: str, chosen: list[Case], output: Output, one_thread: bool) -> list[str]:
    """Says which cases vrsolver did not solve."""
    thread_counts = [1] if one_thread else THREADS[suite]
    races, snapshots, unsolved = [], [], []
    for case in chosen:
        try:
            races.append(race.run(case, thread_counts))
        except own.UnsolvedError as error:
            unsolved.append(f"vrsolver did not solve {case.name}: {error}")
            continue
        if suite == "l2":
            snapshots.append(_snapshot_seconds(races[-1]))
        print(f"{case.name}: {_speedup(races[-1:], 1)}", file=sys.stderr)
    if races:
        output.section(suite, *_one_thread(races, snapshots), *(f"{u}." for u in unsolved))
        if 2 in thread_counts:
            output.section(f"{suite}-threads", *_two_threads(races))
        output.section("software", _software())
        output.figure(suite, _plot(races))
    return unsolved


def run(chosen: list[Case], output: Output, one_thread: bool) -> None:
    # All calibration comes first: it forks, which is unsafe once a peer has started threads.
    only_calibrate(chosen)
    unsolved = []
    for suite, members in groupby(chosen, lambda case: case.suite):
        unsolved += _run_suite(suite, list(members), output, one_thread)
    if unsolved:
        raise SystemExit("\n".join(unsolved))
