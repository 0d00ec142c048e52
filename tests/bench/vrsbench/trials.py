"""Single runs of a peer under a cap on processor time. Each is saved, so a search can resume."""

import json
import multiprocessing
import signal
import time
from collections.abc import Callable
from dataclasses import astuple, dataclass
from functools import cache, cached_property, partial
from multiprocessing.connection import Connection

import numpy as np

from . import reference
from .cases import ACCURACY, Case, Solution
from .datasets import scratch
from .peers import glmnet
from .peers.entry import Entry, Fit
from .peers.estimator import EstimatorFit
from .peers.glmnet_process import OverCapError

REFERENCE_TOLERANCE = 1e-18
SHORTEST_CAP = 0.05  # Very short runs are always let finish.


class PauseError(Exception):
    """The time allowed for this sitting is over."""


@dataclass(frozen=True)
class Trial:
    """No excess means that the run was stopped at `seconds`."""

    excess: float | None
    seconds: float

    @property
    def is_accurate(self) -> bool:
        return self.excess is not None and self.excess <= ACCURACY


@cache
def optimum(case: Case) -> float:
    if case.optimum is not None:
        return case.optimum
    saved = scratch() / f"optima-{case.problem}.npy"
    if not saved.exists() and case.is_smooth:
        np.save(saved, reference.optimum(case))
    elif not saved.exists():
        fit = glmnet.prepare(case, case.data.forms()[-1], lead_in=False)
        np.save(saved, case.objective(fit(REFERENCE_TOLERANCE, 1)))
    return float(np.load(saved).item())


def excess(case: Case, solution: Solution) -> float:
    """(F - F*) / F*."""
    return case.objective(solution) / optimum(case) - 1


def _measure(case: Case, solve: Callable[[], Solution]) -> Trial:
    solution = solve()
    seconds = solution.elapsed.processor
    if seconds < SHORTEST_CAP:  # A first run this short is mostly page faults.
        seconds = min(seconds, solve().elapsed.processor)
    return Trial(excess(case, solution), seconds)


def _measure_capped(case: Case, solve: Callable[[], Solution], cap: float) -> Trial:
    """In a child process, since only a signal stops compiled code."""

    def capped() -> Solution:
        signal.setitimer(signal.ITIMER_PROF, cap + SHORTEST_CAP)
        solution = solve()
        signal.setitimer(signal.ITIMER_PROF, 0)
        return solution

    def child(results: Connection) -> None:
        try:
            results.send(_measure(case, capped))
        except np.linalg.LinAlgError:  # Badly scaled columns make some peers give up.
            results.send(Trial(None, cap))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=child, args=(sender,))
    process.start()
    process.join()
    if process.exitcode == -signal.SIGPROF:
        return Trial(None, cap)
    if process.exitcode != 0:
        raise RuntimeError(f"a peer failed on {case.name}")
    trial: Trial = receiver.recv()
    return trial


def _measure_elsewhere(case: Case, solve: Callable[..., Solution], cap: float) -> Trial:
    """For a peer in a process of its own, which keeps to the cap."""
    try:
        return _measure(case, partial(solve, cap=cap))
    except OverCapError:
        return Trial(None, cap)


class Trials:
    """Of one entry on one case. None begins after `deadline`, on time.monotonic()'s clock."""

    def __init__(self, case: Case, entry: Entry, deadline: float) -> None:
        self._case, self._entry, self._deadline = case, entry, deadline
        self._file = scratch() / f"trials-{case.problem}.json"
        self._saved = json.loads(self._file.read_text()) if self._file.exists() else {}

    @cached_property
    def _fit(self) -> Fit:
        return self._entry.prepare()

    @property
    def can_limit_iterations(self) -> bool:
        return isinstance(self._fit, EstimatorFit)

    def run(self, tolerance: float, cap: float, iterations: int | None = None) -> Trial:
        key = f"{self._entry.name}; {tolerance:.2e}; {iterations}; {cap:.3g}"
        if key not in self._saved:
            if time.monotonic() > self._deadline:
                raise PauseError
            solve = partial(self._fit, tolerance, 1)
            if iterations is not None:
                solve = partial(solve, iterations=iterations)
            if self._entry.in_process:
                self._saved[key] = astuple(_measure_capped(self._case, solve, cap))
            else:
                self._saved[key] = astuple(_measure_elsewhere(self._case, solve, cap))
            self._file.write_text(json.dumps(self._saved, indent=1))
        return Trial(*self._saved[key])
