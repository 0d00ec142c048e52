"""Finds each peer's loosest tolerance that truly reaches the accuracy. Results are cached."""

import json
import multiprocessing
import signal
import sys
from dataclasses import asdict, dataclass
from functools import cache
from multiprocessing.connection import Connection

import numpy as np
from threadpoolctl import threadpool_limits

from . import peers
from .cases import ACCURACY, Case, Solution
from .datasets import Array, scratch
from .peers import glmnet
from .peers.entry import Entry, Fit

RUNGS_PER_DECADE = 4
REFERENCE_TOLERANCE = 1e-18

# A peer is dropped once it is known to need CAP_FACTOR times the best peer's time: a second thread
# could not make that up. Very short runs are always let finish.
CAP_FACTOR = 2.0
SHORTEST_CAP = 0.05
LONGEST_CAP = 60.0
SAME_TIME = 1.04  # Tolerances whose times are this close need not be told apart.


@dataclass(frozen=True)
class Calibration:
    """No tolerance means that the peer did not reach the accuracy within `seconds`."""

    tolerance: float | None
    seconds: float


@cache
def optima(case: Case) -> Array:
    if case.optimum is not None:
        return np.array([case.optimum])
    saved = scratch() / f"optima-{case.name}.npy"
    if not saved.exists():
        fit = glmnet.prepare(case, case.data.forms()[-1], lead_in=False)
        np.save(saved, case.objectives(fit(REFERENCE_TOLERANCE, 1)))
    return np.asarray(np.load(saved))


def excess(case: Case, solution: Solution) -> float:
    """(F - F*) / F*; on a path, the worst of them."""
    return float(np.max(case.objectives(solution) / optima(case) - 1))


def _probe(case: Case, fit: Fit, tolerance: float) -> tuple[bool, float]:
    solution = fit(tolerance, 1)
    seconds = solution.elapsed.processor
    if seconds < SHORTEST_CAP:  # A first run this short is mostly page faults.
        seconds = min(seconds, fit(tolerance, 1).elapsed.processor)
    return excess(case, solution) <= ACCURACY, seconds


def _capped_probe(case: Case, fit: Fit, tolerance: float, cap: float) -> tuple[bool, float] | None:
    """Probes in a child process, since only a signal stops compiled code. None if out of time."""

    def capped_fit(tolerance: float, threads: int) -> Solution:
        signal.setitimer(signal.ITIMER_PROF, cap + SHORTEST_CAP)
        solution = fit(tolerance, threads)
        signal.setitimer(signal.ITIMER_PROF, 0)
        return solution

    def child(results: Connection) -> None:
        results.send(_probe(case, capped_fit, tolerance))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=child, args=(sender,))
    process.start()
    process.join()
    if process.exitcode == -signal.SIGPROF:
        return None
    if process.exitcode != 0:
        raise RuntimeError(f"a peer failed on {case.name} at tolerance {tolerance}")
    accurate, seconds = receiver.recv()
    return accurate, seconds


def _search(case: Case, entry: Entry, cap: float) -> Calibration:
    """Bisects a ladder of tolerances. A run that is accurate or out of time points looser."""
    fit = entry.prepare()
    found = Calibration(None, cap)
    loose, tight = entry.loosest * RUNGS_PER_DECADE + 1, entry.tightest * RUNGS_PER_DECADE - 1
    too_short = 0.0  # The time of the tightest run that was not accurate.
    while loose - tight > 1 and found.seconds > SAME_TIME * too_short:
        rung = (loose + tight) // 2
        tolerance = 10 ** (rung / RUNGS_PER_DECADE)
        if entry.in_process:
            outcome = _capped_probe(case, fit, tolerance, cap)
        else:
            outcome = _probe(case, fit, tolerance)
        if outcome is None:
            tight = rung
            continue
        accurate, seconds = outcome
        if accurate:
            found, tight = Calibration(tolerance, seconds), rung
        else:
            too_short, loose = seconds, rung
    return found


def calibrate(case: Case) -> dict[str, Calibration]:
    """Calibrates every entry of the case on one thread, by entry name."""
    saved = scratch() / f"calibration-{case.name}.json"
    stored = json.loads(saved.read_text()) if saved.exists() else {}
    known = {name: Calibration(**fields) for name, fields in stored.items()}
    optima(case)
    for entry in peers.entries(case):
        if entry.name in known:
            continue
        # Only a peer's quickest entry is timed, so its others have that one to beat.
        limits = [
            found.seconds * (1 if name.startswith(entry.peer) else CAP_FACTOR)
            for name, found in known.items()
            if found.tolerance
        ]
        cap = max(min([*limits, LONGEST_CAP]), SHORTEST_CAP)
        with threadpool_limits(1):
            known[entry.name] = _search(case, entry, cap)
        print(f"calibrated {case.name}, {entry.name}: {known[entry.name]}", file=sys.stderr)
        saved.write_text(json.dumps({name: asdict(c) for name, c in known.items()}, indent=1))
    return known
