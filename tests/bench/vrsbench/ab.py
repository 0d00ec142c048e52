"""The benchmark ab: two builds of the library, in alternating turns, with no peers."""

import argparse
import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

from threadpoolctl import threadpool_limits

from . import cases, library, own
from .cases import ACCURACY, Case
from .datasets import Form
from .output import milliseconds, number, table
from .paths.cases import CASES as PATHS
from .paths.cases import PathCase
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


# Solves a case with the library in use, under these settings. If told to, it judges the result.
Solve = Callable[[library.Settings, bool], library.Summary]


def _fit(case: Case, form: Form, settings: library.Settings, judged: bool) -> library.Summary:
    solution = own.solve(case, form, settings["threads"], settings)
    if judged and not excess(case, solution) <= ACCURACY:
        raise own.UnsolvedError("not at the optimum")
    return library.Summary("converged", solution.note, solution.passes, solution.elapsed)


def _path(case: PathCase, settings: library.Settings, _judged: bool) -> library.Summary:
    """`./dev bench paths` judges the objectives. Here each fit's own certificate must do."""
    problem = {"loss": case.loss, "standardize": True, "l1_ratio": case.alpha}
    matrix = case.data.by_rows(case.data.forms()[-1])
    summary = library.summarise("fit_path", matrix, case.data.labels, {**problem, **settings})
    if summary.status != "converged":
        raise own.UnsolvedError(summary.status)
    return summary


@dataclass
class Side:
    """One build on one case."""

    file: Path
    name: str
    solve: Solve
    arguments: argparse.Namespace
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
        threads = self.arguments.threads
        settings = {"threads": threads, "max_seconds": self.arguments.max_seconds}
        times: list[float] = []
        while sum(times) < SHORTEST_TURN:
            summary = self.solve(settings, not self.turns and not times)
            times.append(summary.elapsed.processor if threads == 1 else summary.elapsed.wall)
        self.turns.append(median(times))
        self.passes, self.method = summary.passes, summary.method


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


def _compare(case: Case | PathCase, arguments: argparse.Namespace) -> tuple[Side, Side]:
    solve: Solve
    if isinstance(case, PathCase):
        name, solve = f"path-{case.name}", partial(_path, case)
    else:
        name, solve = case.name, partial(_fit, case, _form(case, arguments.before))
    files = (arguments.before, arguments.library)
    before, after = (Side(file, name, solve, arguments) for file in files)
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
        before.name,
        *("" if side.failure else number(side.passes) for side in sides),
        *(side.failure or milliseconds(median(side.turns)) for side in sides),
        "" if math.isnan(ratio) else f"{ratio:.3f}",
        f"{sum(pair > 1 for pair in paired)} of {len(paired)}",
        " to ".join(dict.fromkeys(side.method for side in sides if side.method)),
    ]


def _select(words: list[str]) -> list[Case] | list[PathCase]:
    """Suites, and patterns of names. The suite `paths` goes alone, with the names of its cases."""
    if "paths" in words:
        return [case for case in PATHS.values() if case.name in words] or list(PATHS.values())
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
            print(f"{pairs[-1][0].name}: {_ratio(*pairs[-1]):.3f}", file=sys.stderr)
    header = ["case", "passes before", "after", "ms before", "after", "ratio", "slower in turns"]
    print(table([*header, "engines"], [_row(*pair) for pair in pairs]))
    ratios = {pair[0].name: r for pair in pairs if not math.isnan(r := _ratio(*pair))}
    if ratios:
        worst, mean = max(ratios, key=ratios.__getitem__), geometric_mean(ratios.values())
        print(f"\nAfter / before: {mean:.3f} in geometric mean; {ratios[worst]:.3f} on {worst}.")
    if failed := [after.name for _, after in pairs if after.failure]:
        raise SystemExit(f"not solved: {' '.join(failed)}")
