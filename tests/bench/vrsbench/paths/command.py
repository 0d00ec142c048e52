"""Runs the parts of the benchmark, case by case, and goes on where an earlier run stopped."""

import argparse
import multiprocessing
import os
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import cast

from threadpoolctl import threadpool_limits

from ..cases import matching
from ..comparison import pausing
from ..datasets import Form, load
from ..output import Output
from ..race import VRSOLVER
from ..trials import PauseError
from . import report, stages
from .cases import CASES, PathCase
from .store import Record, Records

PARTS: dict[str, Callable[[PathCase], Record]] = {
    "defaults": partial(stages.at_defaults, folds=False),
    "accuracy": stages.at_equal_accuracy,
    "folds": partial(stages.at_defaults, folds=True),
}
TWO_THREADS = "folds-two-threads"
MOST_CORES = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--part", action="append", choices=list(PARTS), help="default: all")
    parser.add_argument("--again", action="store_true", help="retime what this build has finished")


def _take_core(cores: "multiprocessing.SimpleQueue[int]", folder: str) -> None:
    os.sched_setaffinity(0, {cores.get()})  # The peers' processes inherit it.
    tempfile.tempdir = folder  # A worker ends without cleaning up.


def _side_by_side(work: Callable[[PathCase], None], cases: list[PathCase]) -> list[str]:
    """One case on each core. One that fails does not stop the others, and is returned."""
    context, cores = multiprocessing.get_context("fork"), sorted(os.sched_getaffinity(0))
    free: multiprocessing.SimpleQueue[int] = context.SimpleQueue()
    for core in cores[:MOST_CORES]:
        free.put(core)
    for case in cases:
        load(case.data_name)  # Here, lest two workers convert one set at once.
    with tempfile.TemporaryDirectory() as folder:
        pool = ProcessPoolExecutor(min(len(cores), MOST_CORES), context, _take_core, (free, folder))
        try:
            futures = {case.name: pool.submit(work, case) for case in reversed(cases)}
            errors = {name: future.exception() for name, future in futures.items()}
        finally:
            pool.shutdown(cancel_futures=True)
    failures = [f"{n}: {e!r}" for n, e in errors.items() if e and not isinstance(e, PauseError)]
    if not failures and any(errors.values()):
        raise PauseError
    return failures


def _measure(
    records: Records, stage: str, measure: Callable[[PathCase], Record], case: PathCase
) -> None:
    start = time.monotonic()
    records.put(stage, case, record := measure(case))
    times = ", ".join(f"{name} {timing.seconds:.3g} s" for name, timing in record.timings.items())
    print(f"{stage}, {case.name}: {times}; took {time.monotonic() - start:.0f} s", file=sys.stderr)


def _finished(records: Records, stage: str, cases: list[PathCase]) -> report.Results:
    return {case: record for case in cases if (record := records.get(stage, case))}


def _two_threads(records: Records, one_thread: report.Results) -> report.Results:
    for case, record in one_thread.items():
        if not records.get(TWO_THREADS, case):
            form = cast(Form, record.timings[VRSOLVER].variant)
            _measure(records, TWO_THREADS, partial(stages.on_two_threads, form=form), case)
    return _finished(records, TWO_THREADS, list(one_thread))


def _run_part(part: str, cases: list[PathCase], records: Records, output: Output) -> list[str]:
    """Returns what went wrong. A table that lacks a case is not published."""
    left = [case for case in cases if not records.get(part, case)]
    errors = _side_by_side(partial(_measure, records, part, PARTS[part]), left)
    if not (results := _finished(records, part, cases)):
        return errors
    unsolved = report.unsolved(results)
    if part == "folds":
        two_threads = _two_threads(records, results)
        paragraphs = report.folds(results, two_threads)
        unsolved = list(dict.fromkeys(unsolved + report.unsolved(two_threads)))
    else:
        paragraphs = report.defaults(results) if part == "defaults" else report.accuracy(results)
    output = Output(output.page, output.publish and not errors)
    output.section(f"paths-{part}", *paragraphs, *unsolved)
    return errors + unsolved


def _calibrate(deadline: float, case: PathCase) -> None:
    if time.monotonic() > deadline:
        raise PauseError
    stages.only_calibrate(case, deadline)


def _run_parts(arguments: argparse.Namespace, cases: list[PathCase], output: Output) -> list[str]:
    parts = [part for part in PARTS if part in (arguments.part or PARTS)]
    if "folds" in parts and len(os.sched_getaffinity(0)) < MOST_CORES:
        raise SystemExit("the part folds needs two cores")
    records = Records(arguments.library)
    if arguments.again:
        for stage in parts + ([TWO_THREADS] if "folds" in parts else []):
            for case in cases:
                records.forget(stage, case)
    return [failure for part in parts for failure in _run_part(part, cases, records, output)]


def run(arguments: argparse.Namespace, output: Output) -> None:
    cases = matching(CASES, arguments.only)
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # For the peers' processes.
    with threadpool_limits(1), pausing():
        if arguments.calibrate is None:
            failures = _run_parts(arguments, cases, output)
        else:
            deadline = time.monotonic() + arguments.calibrate
            failures = _side_by_side(partial(_calibrate, deadline), cases)
    if failures:
        raise SystemExit("\n".join(failures))
