"""Finds each peer's loosest tolerance that brings the whole path to the accuracy.

A trial keeps its objectives and its time, and nothing that depends on vrsolver. So it serves any
later build, whose cap may be another.
"""

import math
import sys
import time
from dataclasses import astuple, dataclass

from ..cases import ACCURACY
from ..timing import Elapsed
from ..trials import SHORTEST_CAP, PauseError
from . import entries, store
from .cases import LENGTH, PathCase, Run
from .entries import TOLERANCES, Entry

RUNGS_PER_DECADE = 2
TIGHTEST_RUNG = 13 * RUNGS_PER_DECADE
STALLED_RUNGS = (
    3 * RUNGS_PER_DECADE
)  # A peer whose excess these do not halve has reached its floor.
SLOW = 1.5  # A peer is dropped once it is known to need this many times the best peer's time.


@dataclass(frozen=True)
class Contender:
    """`is_fresh` says that `trial` was made in this sitting, and so beside vrsolver's runs."""

    entry: Entry
    tolerance: float
    trial: Run
    is_fresh: bool

    @property
    def seconds(self) -> float:
        return self.trial.elapsed.processor


class _Ladder:
    """One entry's trials on one case. Rung 0 is its loose tolerance; higher ones are tighter."""

    def __init__(self, case: PathCase, entry: Entry, cap: float, deadline: float) -> None:
        self._case, self._entry, self._cap, self._deadline = case, entry, cap, deadline
        self._fresh: set[int] = set()

    def _tolerance(self, rung: int) -> float:
        return float(TOLERANCES[self._entry.peer].loose * 10 ** (-rung / RUNGS_PER_DECADE))

    def _trial(self, rung: int) -> Run | None:
        """None if it was killed. It is then made again only under a longer cap."""
        case, entry, tolerance = self._case, self._entry, self._tolerance(rung)
        name, key = f"trials-{case.name}", f"{entry.peer} {entry.variant}; {tolerance:.1e}"
        saved = store.read(name) or {}
        if key not in saved or saved[key].get("killed", math.inf) < self._cap:
            if time.monotonic() > self._deadline:
                raise PauseError
            if (run := entries.run(case, entry, tolerance, self._cap, judged=True)) is None:
                saved[key], outcome = {"killed": self._cap}, f"killed after {self._cap:.3g} s"
            else:
                store.note_objectives(case, run.objectives)
                saved[key] = {"elapsed": astuple(run.elapsed), "objectives": run.objectives}
                outcome = f"excess {self._excess(run):.1e} in {run.elapsed.processor:.3g} s"
            store.write(name, saved)
            self._fresh.add(rung)
            print(f"{case.name}, {key}: {outcome}", file=sys.stderr)
        if "killed" in saved[key]:
            return None
        return Run(Elapsed(*saved[key]["elapsed"]), saved[key]["objectives"])

    def _excess(self, trial: Run) -> float:
        if len(trial.objectives) < LENGTH:
            return math.inf
        return float(store.excesses(self._case, trial.objectives).max())

    def search(self) -> Contender | None:
        """Climbs from the loose end, where runs are cheap, so that at most one meets the cap."""
        rung, order = 0, TOLERANCES[self._entry.peer].order
        missed: dict[int, float] = {}
        while rung <= TIGHTEST_RUNG and (trial := self._trial(rung)):
            if (excess := self._excess(trial)) <= ACCURACY:
                return self._loosen(rung, trial, max(missed, default=-TIGHTEST_RUNG))
            earlier = [value for at, value in missed.items() if at <= rung - STALLED_RUNGS]
            has_stalled = excess >= min(earlier, default=math.inf) / 2
            if has_stalled or trial.elapsed.processor >= self._cap:
                return None
            missed[rung] = excess
            # To the last rung that would still miss if the excess fell at the full order.
            rung += max(1, math.floor(RUNGS_PER_DECADE * math.log10(excess / ACCURACY) / order))
        return None

    def _loosen(self, rung: int, trial: Run, missed: int) -> Contender:
        while rung - 1 > missed and (looser := self._trial(rung - 1)):
            if self._excess(looser) > ACCURACY:
                break
            rung, trial = rung - 1, looser
        return Contender(self._entry, self._tolerance(rung), trial, rung in self._fresh)


def contenders(case: PathCase, cap: float, deadline: float = math.inf) -> list[Contender]:
    """The quickest entry of each peer that is worth timing. No trial begins after `deadline`."""
    quickest: dict[str, Contender] = {}

    def limit() -> float:
        return max(SLOW * min([cap, *(c.seconds for c in quickest.values())]), SHORTEST_CAP)

    for entry in entries.entries(case):
        to_beat = quickest[entry.peer].seconds if entry.peer in quickest else math.inf
        found = _Ladder(case, entry, min(cap, limit(), to_beat), deadline).search()
        if found and found.seconds < to_beat:
            quickest[entry.peer] = found
    return [contender for contender in quickest.values() if contender.seconds <= limit()]
