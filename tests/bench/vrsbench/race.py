"""Times vrsolver and its peers on one case, interleaved."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from statistics import median

import numpy as np
from threadpoolctl import ThreadpoolController

from . import library, peers
from .calibration import CAP_FACTOR, RUNGS_PER_DECADE, SHORTEST_CAP, calibrate, excess
from .cases import ACCURACY, Case, Solution
from .datasets import Form
from .peers.entry import Entry, Fit
from .timing import wait_until_idle

VRSOLVER = "vrsolver"
FEWEST_ROUNDS, MOST_ROUNDS = 3, 9
SECONDS_PER_CASE = 2.0
SHORTEST_TURN = 0.01  # Quick fits are repeated for this long.


@dataclass
class Runner:
    """One solver on one number of threads."""

    solver: str
    variant: str
    threads: int
    solve: Callable[[], Solution]
    turns: list[float] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        return median(self.turns)


@dataclass(frozen=True)
class Race:
    """`slow` names the peers that calibration dropped."""

    case: Case
    form: Form
    runners: list[Runner]
    slow: set[str]

    def runner(self, solver: str, threads: int) -> Runner | None:
        return next((r for r in self.runners if (r.solver, r.threads) == (solver, threads)), None)

    def ours(self, threads: int) -> Runner:
        runner = self.runner(VRSOLVER, threads)
        assert runner is not None
        return runner

    def fastest_peer(self, threads: int) -> Runner:
        """A peer that extra threads slow down may use fewer."""
        allowed = [r for r in self.runners if r.solver != VRSOLVER and r.threads <= threads]
        return min(allowed, key=lambda runner: runner.seconds)

    def speedup(self, threads: int) -> float:
        return self.fastest_peer(threads).seconds / self.ours(threads).seconds


def _solve(case: Case, form: Form, threads: int) -> Solution:
    """Fits with default options: only the problem and the number of threads are given."""
    matrix, labels = case.data.by_rows(form), case.data.labels
    settings: library.Settings = {
        "loss": case.loss,
        "intercept": case.intercept,
        "threads": threads,
    }
    if case.is_path:
        results = library.fit_path(matrix, labels, {**settings, "l1_ratio": 1}, case.l1_values)
    else:
        results = [library.fit(matrix, labels, {**settings, "l2": case.l2, "l1": case.l1})]
    for result in results:
        if result.report.status != "converged":
            raise SystemExit(f"vrsolver ended {case.name} with the status {result.report.status}")
    return Solution(
        np.vstack([result.weights for result in results]),
        np.hstack([result.intercepts for result in results]),
        results[-1].elapsed,
        results[-1].report.method,
    )


def _best_form(case: Case) -> Form:
    forms = case.data.forms()
    if len(forms) == 1:
        return forms[0]
    return min(forms, key=lambda form: min(_solve(case, form, 1).elapsed.wall for _ in range(2)))


def _contenders(case: Case) -> tuple[list[tuple[Entry, float]], set[str]]:
    """Each peer's quickest entry with its tolerance, and the peers that are too slow to time."""
    known = calibrate(case)
    entries = sorted(peers.entries(case), key=lambda entry: known[entry.name].seconds)
    best = min(known[entry.name].seconds for entry in entries if known[entry.name].tolerance)
    chosen: dict[str, tuple[Entry, float]] = {}
    for entry in entries:
        found = known[entry.name]
        if found.tolerance and found.seconds <= max(CAP_FACTOR * best, SHORTEST_CAP):
            chosen.setdefault(entry.peer, (entry, found.tolerance))
    return list(chosen.values()), {entry.peer for entry in entries} - set(chosen)


class _Track:
    """Gives runners their turns, and checks the first answer of each."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._pools = ThreadpoolController()

    def turn(self, runner: Runner) -> Solution:
        ours = runner.solver == VRSOLVER
        times: list[float] = []
        with self._pools.limit(limits=1 if ours else runner.threads):
            while sum(times) < SHORTEST_TURN:
                solution = runner.solve()
                times.append(solution.elapsed.wall)
        runner.turns.append(median(times))
        if runner.threads > 1 and not ours:
            wait_until_idle()
        return solution

    def is_accurate(self, solution: Solution) -> bool:
        with self._pools.limit(limits=1):
            return excess(self._case, solution) <= ACCURACY

    def enter_vrsolver(self, form: Form, threads: int) -> Runner:
        runner = Runner(VRSOLVER, "", threads, partial(_solve, self._case, form, threads))
        solution = self.turn(runner)
        if not self.is_accurate(solution):
            raise SystemExit(f"vrsolver claims {self._case.name}, but is not at the optimum")
        runner.variant = solution.note
        return runner

    def enter_peer(self, entry: Entry, fit: Fit, tolerance: float, threads: int) -> Runner:
        # Threads change a peer's rounding, which now and then costs it a rung of tolerance.
        for rung in range(2 * RUNGS_PER_DECADE):
            solve = partial(fit, tolerance * 10 ** (-rung / RUNGS_PER_DECADE), threads)
            runner = Runner(entry.peer, entry.variant, threads, solve)
            if self.is_accurate(self.turn(runner)):
                return runner
        raise SystemExit(f"{entry.name} no longer solves {self._case.name}: calibrate afresh")


def run(case: Case, thread_counts: list[int]) -> Race:
    contenders, slow = _contenders(case)
    fits = [(entry, entry.prepare(), tolerance) for entry, tolerance in contenders]
    form, track = _best_form(case), _Track(case)
    runners = [track.enter_vrsolver(form, threads) for threads in thread_counts]
    runners += [track.enter_peer(*fit, threads) for threads in thread_counts for fit in fits]
    round_seconds = sum(max(runner.seconds, SHORTEST_TURN) for runner in runners)
    rounds = min(max(FEWEST_ROUNDS, int(SECONDS_PER_CASE / round_seconds)), MOST_ROUNDS)
    for _ in range(rounds - 1):
        for runner in runners:
            track.turn(runner)
    return Race(case, form, runners, slow)
