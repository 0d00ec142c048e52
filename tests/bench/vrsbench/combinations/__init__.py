"""Fits slices of raw real tables with every three features together, and counts what is wrong."""

import argparse
import sys
import traceback
from collections.abc import Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from functools import partial
from itertools import chain, islice
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from ..library import LibraryError
from ..output import Output, table
from ..tables import known, sources
from . import axes, covering, detail
from .calls import Call
from .cases import Case
from .judge import FAULTS, NOTES, Verdict, check_call
from .relations import RELATIONS

CASES, TABLES = 10_000, 300
UNFINISHED_ONE_IN = 2000  # More fail the run.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "An id is TABLE/LOSS/DIGITS, with a digit for the level of each other axis."
    add = parser.add_argument
    add("--count", type=int, default=CASES, help="how many cases to draw before filling the gaps")
    add("--tables", type=int, default=TABLES, help="how many tables")
    add("--seed", type=int, default=0, help="of the design")
    add("--selection", choices=sources.SELECTIONS, default=sources.SELECTIONS[0])
    add("--case", action="append", default=[], metavar="ID", help="show this case in full")
    add("--only", dest="list", type=Path, metavar="FILE", help="run the ids that this file holds")
    add("--dump", type=Path, metavar="FOLDER", help="write each case as an .npz file")


def _designed(arguments: argparse.Namespace) -> Iterator[tuple[Case, Call]]:
    """Each row of the design gets the first table that suits it, in an order of its own."""
    usable = filter(sources.load, sources.names(arguments.selection))
    names = list(islice(usable, arguments.tables))
    rows = chain(
        covering.accepted(arguments.count, arguments.seed), covering.refused(arguments.seed)
    )
    for row in rows:
        order = np.random.default_rng(sources.draw(*row.values())).permutation(len(names))
        offers = ((case, case.call()) for case in (Case(names[k], row) for k in order))
        if (chosen := next(((case, call) for case, call in offers if call), None)) is None:
            raise SystemExit(f"no table suits {row}; raise --tables")
        yield chosen


def _named(arguments: argparse.Namespace) -> Iterator[tuple[Case, Call]]:
    """A line of the file may hold more than its id, as those of a run's output do."""
    lines = arguments.list.read_text().splitlines() if arguments.list else []
    listed = [word for line in lines for word in line.split()[:2] if word.count("/") == 2]
    for case in map(Case.of, dict.fromkeys([*arguments.case, *listed])):
        if (call := case.call()) is None:
            raise SystemExit(f"the table has no slice that suits {case.id}")
        yield case, call


def _judge(case: Case, call: Call, verdict: Verdict) -> Verdict:
    conflict, draw = case.conflict, sources.draw(case.id, "judge")
    try:
        outcome = verdict.record("", call, call.run())
    except LibraryError as error:
        verdict.is_refused = bool(conflict and all(word in str(error) for word in conflict.words))
        if not verdict.is_refused:
            verdict.note("", {"not_refused" if conflict else "error": str(error)})
        return verdict
    if conflict and not conflict.may_be_accepted:
        verdict.note("", {"not_refused": f"{conflict.first} with {conflict.second}"})
        return verdict
    check_call(call, outcome, verdict)
    for name, relation in RELATIONS.items():
        try:
            relation(call, outcome, draw, verdict)
        except LibraryError as error:
            verdict.note(f"{name} twin", {"error": str(error)})
    return verdict


def _examine(case: Case, call: Call, is_shown: bool) -> Verdict:
    if is_shown:
        detail.show_input(case, call)
    verdict = _judge(case, call, Verdict(watcher=detail.show_outcome if is_shown else None))
    sys.stdout.flush()
    return verdict


def _verdicts(
    cases: Iterable[tuple[Case, Call]], arguments: argparse.Namespace
) -> Iterator[tuple[Case, Verdict]]:
    """Another process does the work, so that a crash of the library is one more finding."""
    start = partial(ProcessPoolExecutor, 1, get_context("fork"))
    worker = start()
    for case, call in cases:
        if arguments.dump:
            detail.dump(case, call, arguments.dump)
        try:
            verdict = worker.submit(_examine, case, call, case.id in arguments.case).result()
        except BrokenProcessPool:
            worker.shutdown()
            verdict, worker = Verdict({"crash": "the process died"}), start()
        except Exception as error:
            traceback.print_exception(error)
            verdict = Verdict({"judge_failed": repr(error)})
        rows, cols = call.matrix.shape
        for kind, text in sorted(verdict.findings.items()):
            print(f"{kind:17} {case.id}  {rows}x{cols}  {text}", flush=True)
        yield case, verdict
    worker.shutdown()


def _counts(verdicts: list[Verdict]) -> str:
    fitted = [verdict for verdict in verdicts if not verdict.is_refused]
    rows = [
        ["fitted", f"{len(fitted):,}", ""],
        ["without a minimum", f"{sum(v.lacks_minimum for v in fitted):,}", ""],
        ["refused by name, as documented", f"{len(verdicts) - len(fitted):,}", ""],
    ]
    for kind, title in (FAULTS | NOTES).items():
        found, tried = (
            sum(kind in v.findings for v in fitted),
            sum(kind in v.checked for v in fitted),
        )
        rows.append([title, f"{found:,}", f"{tried:,}" if tried else ""])
    return table(["Cases", "count", "of those compared"], rows)


def run(arguments: argparse.Namespace, output: Output) -> None:
    axes.check_options()
    is_whole = not (arguments.case or arguments.list)
    if arguments.publish and not (is_whole and arguments.count >= CASES):
        raise SystemExit("--publish needs a full run")
    coverage, verdicts, tables = covering.Coverage(), [], set()
    with threadpool_limits(1), np.errstate(all="ignore"):
        known.check()
        cases = _designed(arguments) if is_whole else _named(arguments)
        for case, verdict in _verdicts(cases, arguments):
            verdicts.append(verdict)
            tables.add(case.table)
            if case.conflict is None:
                coverage.add(case.row)
    if not verdicts:
        raise SystemExit("no case was named; see ./dev bench combinations --help")
    extent = f"{len(tables)} tables, {sum(v.fits for v in verdicts):,} fits outside folds."
    if is_whole:
        covered = coverage.total - len(coverage.missing)
        extent += f" {covered:,} of the {coverage.total:,} triples that can be fitted are covered."
    if not arguments.case:
        output.section("combinations", extent, _counts(verdicts))
    unfinished = sum("unfinished" in verdict.findings for verdict in verdicts)
    has_fault = any(kind in FAULTS for verdict in verdicts for kind in verdict.findings)
    if has_fault or unfinished > len(verdicts) / UNFINISHED_ONE_IN:
        raise SystemExit(1)
