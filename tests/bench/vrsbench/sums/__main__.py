"""The command line behind `./dev bench sums`."""

import argparse
import math
import os
import warnings
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np
from threadpoolctl import threadpool_limits

from vrsolver import ConvergenceWarning

from .. import library
from ..output import Output, milliseconds, number, table
from ..timing import timed
from .catalog import HELD_BACK, TUNING, Case
from .problem import Problem
from .reference import ACCURACY, PASS_LIMIT, Reference, race, reference

SEEDS = 3
MANY_TERMS = 10_000
PATIENCE = 3  # A timed run of L-BFGS-B is cut off at this multiple of the library's time.


@dataclass(frozen=True)
class Run:
    """One problem, with a report for each seed."""

    name: str
    shape: tuple[int, int]
    known: Reference
    reports: list[library.Report]

    @property
    def passes(self) -> float:
        return median(report.passes for report in self.reports)

    @property
    def ratio(self) -> float:
        return self.passes / min(self.known.passes, PASS_LIMIT)

    def cells(self) -> list[str]:
        arrived = math.isfinite(self.known.passes)
        theirs = f"{self.known.passes:.0f}" if arrived else f"> {PASS_LIMIT:,}"
        sizes = (f"{size:,}" for size in self.shape)
        return [self.name, *sizes, theirs, f"{self.passes:.1f}", f"{self.ratio:.3f}"]


def _minimize(problem: Problem, seed: int) -> library.Report:
    settings = {"l2": problem.l2, "seed": seed}
    return library.minimize(problem.shape, problem.callback, problem.user, settings)


def _name(case: Case, form: str) -> str:
    return f"{case.model}, {case.data}" + (f", {form}" if len(case.forms) > 1 else "")


def _count(case: Case, form: str) -> Run:
    problem = case.load(form)
    known = reference(problem, case.file(form, ".json"))
    reports = [_minimize(problem, seed) for seed in range(SEEDS)]
    return Run(_name(case, form), problem.shape, known, reports)


def _summary(title: str, runs: list[Run]) -> list[str]:
    def mean(chosen: list[Run]) -> str:
        return f"{geometric_mean(run.ratio for run in chosen):.3f}" if chosen else ""

    many = [run for run in runs if run.shape[0] >= MANY_TERMS]
    standardised = [run for run in runs if run.name.endswith("standardised")]
    worst = f"{max(run.ratio for run in runs):.2f}"
    return [title, str(len(runs)), mean(runs), mean(many), mean(standardised), worst]


def _verdict(runs: list[Run]) -> str:
    endings = [
        (report.status, report.objective / run.known.optimum - 1)
        for run in runs
        for report in run.reports
    ]
    excesses = [excess for status, excess in endings if status == "converged"]
    return (
        f"Of {len(endings)} runs, {len(excesses)} converged, and "
        f"{sum(excess > ACCURACY for excess in excesses)} of those were outside the tolerance. "
        f"Their objectives were from {min(excesses):.0e} to {max(excesses):.0e} above the "
        "reference, as a share of it."
    )


def _report_passes(groups: dict[str, list[tuple[Case, str]]], output: Output) -> None:
    counted = {title: [_count(*item) for item in items] for title, items in groups.items() if items}
    header = ["problem", "terms", "variables", "L-BFGS-B", "vrsolver", "ratio"]
    for title, runs in counted.items():
        output.section(f"sums-{title.replace(' ', '-')}", table(header, [r.cells() for r in runs]))
    every = [run for runs in counted.values() for run in runs]
    header = ["problems", "count", "ratio", f"from {MANY_TERMS:,} terms", "standardised", "worst"]
    rows = [_summary(title, runs) for title, runs in {**counted, "all": every}.items()]
    output.section("sums-summary", table(header, rows), _verdict(every))


def _time(case: Case, form: str, problem: Problem) -> list[str]:
    known = reference(problem, case.file(form, ".json"))
    problem.evaluate(np.zeros(problem.shape[1]))  # Compiles the callback and lays out its table.
    seconds = median(timed(lambda: _minimize(problem, 0))[1].wall for _ in range(2))
    passes, theirs = race(problem, known.optimum, PATIENCE * seconds)
    more = "" if math.isfinite(passes) else "> "
    cells = (more + milliseconds(theirs), milliseconds(seconds), more + number(theirs / seconds))
    return [_name(case, form), *cells]


def _report_times(items: list[tuple[Case, str]], output: Output) -> None:
    problems = ((case, form, case.load(form)) for case, form in items)
    rows = [_time(*item) for item in problems if item[2].shape[0] >= MANY_TERMS]
    output.section("sums-times", table(["problem", "L-BFGS-B", "vrsolver", "speed-up"], rows))


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench sums")
    parser.add_argument("only", nargs="*", help="data sets, as patterns")
    parser.add_argument("--time", action="store_true", help="take wall times instead of passes")
    parser.add_argument("--publish", action="store_true", help="write the tables into the docs")
    parser.add_argument("--library", type=Path, default=os.environ["VRSOLVER_LIBRARY"])
    arguments = parser.parse_args()
    if arguments.publish and arguments.only:
        parser.error("--publish needs every problem")
    groups = {
        title: [
            (case, form)
            for case in cases
            for form in case.forms
            if any(fnmatch(case.data, pattern) for pattern in arguments.only or ["*"])
        ]
        for title, cases in {"tuning": TUNING, "held back": HELD_BACK}.items()
    }
    if not any(groups.values()):
        parser.error(f"the data sets are: {' '.join(case.data for case in TUNING + HELD_BACK)}")
    output = Output("benchmarks/finite-sums.md", arguments.publish)
    warnings.simplefilter("ignore", ConvergenceWarning)  # The tables name such fits.
    with library.using(arguments.library), threadpool_limits(1):
        if arguments.time:
            _report_times([item for items in groups.values() for item in items], output)
        else:
            _report_passes(groups, output)


if __name__ == "__main__":
    main()
