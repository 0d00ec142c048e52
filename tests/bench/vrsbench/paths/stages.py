"""The timings of one case. Each stage gives a Record."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from statistics import median

from ..datasets import Form
from ..race import VRSOLVER
from . import calibration, entries, sides, store
from .cases import PathCase, Run
from .store import Record, Timing

MOST_TURNS = 7
SECONDS_PER_SOLVER = 1.0  # A solver has turns until it has used this, so a slower one has only one.
REFERENCE_TOLERANCE = 1e-10
CAP_MULTIPLE = 10
CAPS = (2, 3, 5, 7, 10, 15, 20, 30)  # A few fixed values, so that a killed trial serves again.


@dataclass
class _Runner:
    """`solve` is told whether to judge its answer, and gives None if it was killed."""

    variant: str
    solve: Callable[[bool], Run | None]
    runs: list[Run] = field(default_factory=list)
    was_killed: bool = False

    def take_turn(self) -> None:
        if self.was_killed or sum(run.elapsed.wall for run in self.runs) >= SECONDS_PER_SOLVER:
            return
        if run := self.solve(not self.runs):
            self.runs.append(run)
        else:
            self.was_killed = True

    def timing(self) -> Timing:
        seconds = median(run.elapsed.wall for run in self.runs)
        failure = next((run.failure for run in self.runs if run.failure), "")
        return Timing(self.variant, seconds, self.runs[0].objectives, failure)


def _race(case: PathCase, runners: dict[str, _Runner]) -> dict[str, Timing]:
    for _ in range(MOST_TURNS):
        for runner in runners.values():
            runner.take_turn()
    timings = {solver: runner.timing() for solver, runner in runners.items() if runner.runs}
    for timing in timings.values():
        store.note_objectives(case, timing.objectives)
    return timings


def _find_reference(case: PathCase, form: Form) -> None:
    """Once for a case: without a tighter fit, the best solver would be judged against itself."""
    if store.read(f"reference-{case.name}") is None:
        run = sides.vrsolver(case, form, False, True, {"tolerance": REFERENCE_TOLERANCE})
        store.note_objectives(case, run.objectives)
        store.write(f"reference-{case.name}", run.failure or "converged")


def _ours(case: PathCase, folds: bool) -> _Runner:
    form = sides.quickest_form(case, sides.vrsolver)
    _find_reference(case, form)
    return _Runner(form, partial(sides.vrsolver, case, form, folds))


def at_defaults(case: PathCase, folds: bool) -> Record:
    form = sides.quickest_form(case, sides.glmnet)
    glmnet = _Runner(form, partial(sides.glmnet, case, form, folds))
    return Record(_race(case, {VRSOLVER: _ours(case, folds), "glmnet": glmnet}))


def on_two_threads(case: PathCase, form: Form) -> Record:
    solve = partial(sides.vrsolver, case, form, True, options={"threads": 2})
    return Record(_race(case, {VRSOLVER: _Runner(form, solve)}))


def _start_with_cap(case: PathCase) -> tuple[_Runner, float]:
    ours = _ours(case, folds=False)
    ours.take_turn()
    store.note_objectives(case, ours.runs[0].objectives)
    wanted = CAP_MULTIPLE * ours.runs[0].elapsed.processor
    return ours, min(CAPS, key=lambda cap: abs(math.log(cap / wanted)))


def only_calibrate(case: PathCase, deadline: float) -> None:
    calibration.contenders(case, _start_with_cap(case)[1], deadline)


def at_equal_accuracy(case: PathCase) -> Record:
    ours, cap = _start_with_cap(case)
    runners = {VRSOLVER: ours}
    for found in calibration.contenders(case, cap):
        solve = partial(entries.run, case, found.entry, found.tolerance, cap)
        runs = [found.trial] if found.is_fresh else []
        runners[found.entry.peer] = _Runner(found.entry.variant, solve, runs)
    timings = _race(case, runners)
    slow = {entry.peer for entry in entries.entries(case)} - set(timings)
    return Record(timings, sorted(slow), cap)
