"""The benchmark ab: two builds of the library, in alternating turns, with no peers."""

import argparse
import math
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean, median

from threadpoolctl import threadpool_limits

from . import cases, library, own
from .cases import ACCURACY, Case
from .datasets import Form
from .output import milliseconds, number, table
from .trials import excess

SHORTEST_TURN = 0.003  # Quick fits are repeated for this long.
# A case that seems slower by this factor gets more rounds and time, in case that was noise.
SUSPECT = 1.03
FEWEST_ROUNDS, MORE_ROUNDS, MORE_TIME = 2, 5, 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--before", type=Path, required=True, help="the other libvrsolver.so")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=0.3, help="the time spent on a case")
    parser.add_argument("--max-seconds", type=float, default=20, help="the limit for one fit")


@dataclass
class Side:
    """One build on one case."""

    file: Path
    case: Case
    arguments: argparse.Namespace
    form: Form
    turns: list[float] = field(default_factory=list)
    passes: float = 0
    method: str = ""
    failure: str = ""

    def take_turn(self) -> None:
        if not self.failure:
            try:
                with library.using(self.file):
                    self._time()
            except (own.UnsolvedError, library.LibraryError) as error:
                self.failure = str(error)

    def _time(self) -> None:
        threads, limits = self.arguments.threads, {"max_seconds": self.arguments.max_seconds}
        times: list[float] = []
        while sum(times) < SHORTEST_TURN:
            solution = own.solve(self.case, self.form, threads, limits)
            times.append(solution.elapsed.processor if threads == 1 else solution.elapsed.wall)
        if not self.turns and not excess(self.case, solution) <= ACCURACY:
            raise own.UnsolvedError("not at the optimum")
        self.turns.append(median(times))
        self.passes, self.method = solution.passes, solution.note


def _paired(before: Side, after: Side) -> list[float]:
    """Neighbouring turns see the same machine, so their ratios are steadier than their times."""
    return [a / b for b, a in zip(before.turns, after.turns, strict=False)]


def _ratio(before: Side, after: Side) -> float:
    return math.nan if before.failure or after.failure else median(_paired(before, after))


def _form(case: Case, before: Path) -> Form:
    """Both builds get the one that suits the earlier build."""
    try:
        with library.using(before):
            return own.best_form(case)
    except (own.UnsolvedError, library.LibraryError):
        return case.own_forms()[0]


def _compare(case: Case, arguments: argparse.Namespace) -> tuple[Side, Side]:
    files, form = (arguments.before, arguments.library), _form(case, arguments.before)
    before, after = (Side(file, case, arguments, form) for file in files)
    rounds, start = 0, math.inf
    while True:
        for side in (before, after) if rounds % 2 == 0 else (after, before):
            side.take_turn()
        rounds, start = rounds + 1, min(start, time.perf_counter())
        fewest, patience = FEWEST_ROUNDS, 1
        if _ratio(before, after) > SUSPECT:
            fewest, patience = MORE_ROUNDS, MORE_TIME
        is_late = time.perf_counter() - start >= patience * arguments.seconds
        if before.failure or after.failure or (is_late and rounds >= fewest):
            return before, after


def _row(before: Side, after: Side) -> list[str]:
    sides, ratio = (before, after), _ratio(before, after)
    paired = _paired(before, after)
    return [
        before.case.name,
        *("" if side.failure else number(side.passes) for side in sides),
        *(side.failure or milliseconds(median(side.turns)) for side in sides),
        "" if math.isnan(ratio) else f"{ratio:.3f}",
        f"{sum(pair > 1 for pair in paired)} of {len(paired)}",
        " to ".join(dict.fromkeys(side.method for side in sides if side.method)),
    ]


def _select(words: list[str]) -> list[Case]:
    suites = [word for word in words if word in cases.SUITES]
    patterns = [word for word in words if word not in suites]
    return cases.select(suites or (cases.SUITES if patterns else ["l2", "models"]), patterns)


def run(arguments: argparse.Namespace) -> None:
    if not arguments.before.is_file():
        raise SystemExit(f"there is no library {arguments.before}")
    pairs = []
    with threadpool_limits(1):
        for case in _select(arguments.only):
            pairs.append(_compare(case, arguments))
            print(f"{case.name}: {_ratio(*pairs[-1]):.3f}", file=sys.stderr)
    header = ["case", "passes before", "after", "ms before", "after", "ratio", "slower in turns"]
    print(table([*header, "engines"], [_row(*pair) for pair in pairs]))
    ratios = {pair[0].case.name: r for pair in pairs if not math.isnan(r := _ratio(*pair))}
    if ratios:
        worst, mean = max(ratios, key=ratios.__getitem__), geometric_mean(ratios.values())
        print(f"\nAfter / before: {mean:.3f} in geometric mean; {ratios[worst]:.3f} on {worst}.")
    if failed := [after.case.name for _, after in pairs if after.failure]:
        raise SystemExit(f"not solved: {' '.join(failed)}")
