"""The three tables, each with its summary."""

from statistics import geometric_mean

from ..cases import ACCURACY
from ..output import milliseconds, table
from ..race import VRSOLVER
from . import store
from .cases import PathCase
from .entries import TOLERANCES
from .stages import REFERENCE_TOLERANCE
from .store import Record, Timing

Results = dict[PathCase, Record]


def _times(ratio: float, is_bound: bool = False) -> str:
    return f"{'> ' if is_bound else ''}{ratio:.{1 if ratio >= 2 else 2}f}×"


def _summary(title: str, ratios: dict[str, float], is_bound: bool = False) -> str:
    worst = min(ratios, key=ratios.__getitem__)
    mean = _times(geometric_mean(ratios.values()), is_bound)
    least = _times(ratios[worst])
    text = f"{title}: **{mean}** in geometric mean, and at least **{least}**, on {worst}."
    if losses := sum(ratio < 1 for ratio in ratios.values()):
        text += f" It is below 1 in {losses} of {len(ratios)} cases."
    return text


def _side_cells(case: PathCase, solver: str, timing: Timing) -> list[str]:
    # glmnet starts a ridge path with the null model, which belongs to no finite penalty.
    first = 1 if solver == "glmnet" and case.alpha == 0 else 0
    excess = store.excesses(case, timing.objectives)[first:].max()
    shown = f"{excess:.0e}" if excess >= REFERENCE_TOLERANCE else f"< {REFERENCE_TOLERANCE:.0e}"
    return [milliseconds(timing.seconds), shown.replace("e-0", "e-"), str(len(timing.objectives))]


def _against_glmnet(results: Results, call: str) -> tuple[list[str], list[list[str]], str]:
    rows, ratios = [], {}
    for case, record in results.items():
        theirs, ours = record.timings["glmnet"], record.timings[VRSOLVER]
        ratios[case.name] = theirs.seconds / ours.seconds
        cells = [*_side_cells(case, "glmnet", theirs), *_side_cells(case, VRSOLVER, ours)]
        rows.append([case.name, *cells, _times(ratios[case.name])])
    header = ["case", call, "excess", "length", VRSOLVER, "excess", "length", "speed-up"]
    return header, rows, _summary(f"Speed-up over {call}", ratios)


def defaults(results: Results) -> list[str]:
    header, rows, summary = _against_glmnet(results, "glmnet")
    return [table(header, rows), summary]


def folds(results: Results, two_threads: Results) -> list[str]:
    header, rows, summary = _against_glmnet(results, "cv.glmnet")
    gains = {}
    for row, (case, record) in zip(rows, results.items(), strict=True):
        seconds = two_threads[case].timings[VRSOLVER].seconds
        gains[case.name] = record.timings[VRSOLVER].seconds / seconds
        row += [milliseconds(seconds), _times(gains[case.name])]
    header += ["two threads", "over one thread"]
    return [table(header, rows), summary, _summary("Two threads over one", gains)]


def accuracy(results: Results) -> list[str]:
    names, rows, ratios, any_bound = sorted(TOLERANCES), [], {}, False
    for case, record in results.items():
        peers = {name: record.timings[name].seconds for name in names if name in record.timings}
        cells = dict.fromkeys(record.slow, "slow") | {n: milliseconds(peers[n]) for n in peers}
        seconds, fastest = record.cap, f"none in {record.cap:g} s"
        if peers:
            best = min(peers, key=peers.__getitem__)
            seconds, fastest = peers[best], f"{best} {record.timings[best].variant}"
            cells[best] = f"**{cells[best]}**"
        ours = record.timings[VRSOLVER].seconds
        ratios[case.name], any_bound = seconds / ours, any_bound or not peers
        ending = [milliseconds(ours), _times(seconds / ours, not peers), fastest]
        rows.append([case.name, *(cells.get(name, "") for name in names), *ending])
    header = ["case", *names, VRSOLVER, "speed-up", "fastest peer"]
    return [table(header, rows), _summary("Speed-up over the fastest peer", ratios, any_bound)]


def unsolved(results: Results) -> list[str]:
    """The cases in which a fit of vrsolver's did not converge, or only said that it had."""
    found = []
    for case, record in results.items():
        ours = record.timings[VRSOLVER]
        excess = store.excesses(case, ours.objectives).max()
        if ours.failure or not excess <= ACCURACY:
            reason = ours.failure or f"converged, but with an excess of {excess:.1e}"
            found.append(f"vrsolver did not solve {case.name}: {reason}.")
    return found
