"""Finds each peer's loosest tolerance that truly reaches the accuracy. Results are cached."""

import json
import math
import sys
from dataclasses import asdict, dataclass

from threadpoolctl import threadpool_limits

from . import peers
from .cases import Case
from .datasets import scratch
from .peers.entry import Entry
from .peers.estimator import NO_ITERATION_LIMIT
from .trials import SHORTEST_CAP, Trials, optimum

RUNGS_PER_DECADE = 4

# A peer is dropped once it is known to need CAP_FACTOR times the best peer's time: a second thread
# could not make that up.
CAP_FACTOR = 2.0
SAME_TIME = 1.04  # Tolerances whose times are this close need not be told apart.

# From this cap on, one long run tries to rule a peer out before a search spends several on it.
SCREEN_FROM = 2.0
SCREEN_AIM, SCREEN_LIMIT = 1.15, 1.6  # That run's length, in caps.
SCREEN_GROWTH = 8  # The most by which its iterations exceed those of the run before.


@dataclass(frozen=True)
class Calibration:
    """No tolerance means that the peer did not reach the accuracy within `seconds`."""

    tolerance: float | None
    seconds: float


def _is_hopeless(entry: Entry, trials: Trials, cap: float) -> bool:
    """Whether it is still short of the accuracy after the cap, at its tightest tolerance."""
    iterations, previous = 2, None
    while iterations <= NO_ITERATION_LIMIT:
        trial = trials.run(10.0**entry.tightest, SCREEN_LIMIT * cap, iterations)
        if trial.excess is None or trial.is_accurate:
            return False
        if trial.seconds >= cap or trial.excess == previous:  # The second: it stopped by itself.
            return True
        previous = trial.excess
        iterations = math.ceil(iterations * min(SCREEN_AIM * cap / trial.seconds, SCREEN_GROWTH))
    return False


def _search(entry: Entry, trials: Trials, cap: float) -> Calibration:
    """Bisects a ladder of tolerances. A run that is accurate or out of time points looser."""
    found = Calibration(None, cap)
    if cap >= SCREEN_FROM and trials.can_limit_iterations and _is_hopeless(entry, trials, cap):
        return found
    loose, tight = entry.loosest * RUNGS_PER_DECADE + 1, entry.tightest * RUNGS_PER_DECADE - 1
    too_short = 0.0  # The time of the tightest run that was not accurate.
    while loose - tight > 1 and found.seconds > SAME_TIME * too_short:
        rung = (loose + tight) // 2
        tolerance = 10 ** (rung / RUNGS_PER_DECADE)
        trial = trials.run(tolerance, cap)
        if trial.excess is None:
            tight = rung
        elif trial.is_accurate:
            found, tight = Calibration(tolerance, trial.seconds), rung
        elif trial.seconds >= cap:  # A tighter run could only take longer.
            break
        else:
            too_short, loose = trial.seconds, rung
    return found


def calibrate(case: Case, deadline: float = math.inf) -> dict[str, Calibration]:
    """Calibrates every entry of the case on one thread, by entry name."""
    saved = scratch() / f"calibration-{case.problem}.json"
    stored = json.loads(saved.read_text()) if saved.exists() else {}
    known = {name: Calibration(**fields) for name, fields in stored.items()}
    optimum(case)
    entries = peers.entries(case)
    for entry in entries:
        if entry.name in known:
            continue
        # Only a peer's quickest entry is timed, so its others have that one to beat.
        limits = [
            found.seconds * (1 if name.startswith(entry.peer) else CAP_FACTOR)
            for name, found in known.items()
            if found.tolerance
        ]
        cap = max(min([*limits, case.cap]), SHORTEST_CAP)
        with threadpool_limits(1):
            known[entry.name] = _search(entry, Trials(case, entry, deadline), cap)
        print(f"calibrated {case.name}, {entry.name}: {known[entry.name]}", file=sys.stderr)
        saved.write_text(json.dumps({name: asdict(c) for name, c in known.items()}, indent=1))
    return {entry.name: known[entry.name] for entry in entries}
