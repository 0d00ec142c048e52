"""Pairs of calls that must agree. Only F is compared, unless more than F is determined."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..datasets import Array
from ..library import LibraryError, Result
from ..tables.judge import TOLERANCE, coefficients_of
from ..tables.oracle import Optimum
from ..tables.penalty import Penalty
from . import freedom
from .calls import Call, Outcome
from .judge import FINISHED, Verdict, check_ending, check_optimum, check_status, place

# Two margins differ if they are this many times the tolerance's room apart, and also this share of
# an ordinary margin or of their own size.
ROOMS, LEAST_SHARE = 10, 1e-3
THREADED_ENTRIES = 220_000  # The library gives each thread at least 100,000 operations.


@lru_cache(16)
def _end(call: Call, penalty: Penalty, coefficients: bytes) -> Optimum:
    point = np.frombuffer(coefficients).reshape(-1, call.oracle.loss.outputs)
    return Optimum(point, *call.oracle.objective(penalty, point))


def _disagreement(call: Call, penalty: Penalty, fits: tuple[Result, Result]) -> str:
    statuses = [fit.report.status for fit in fits]
    if set(statuses) == set(FINISHED):
        return " against ".join(statuses)
    if set(statuses) != {"converged"}:
        return ""
    points = [coefficients_of(fit) for fit in fits]
    if np.array_equal(points[0], points[1]):
        return ""
    ends = [_end(call, penalty, point.tobytes()) for point in points]
    better, worse = sorted(ends, key=lambda end: float(end.value))
    excess = worse.value - better.value - worse.error - better.error
    if excess <= TOLERANCE * worse.value or worse.value <= max(map(call.oracle.zero_below, ends)):
        return ""
    return f"F = {ends[0].value:.12g} against {ends[1].value:.12g}"


def _compare(kind: str, call: Call, outcome: Outcome, other: Outcome, verdict: Verdict) -> None:
    """`other` is of the same problem, put another way."""
    verdict.checked.add(kind)
    for index, fits in enumerate(zip(outcome.fits, other.fits, strict=False)):
        penalty, where = call.penalty(outcome, index), place(f"{kind} twin", call, index)
        verdict.note(where, check_ending(call, penalty, fits[1]))
        if text := _disagreement(call, penalty, fits):
            verdict.note(place("", call, index), {kind: text})


def _twin(kind: str, twin: Call, outcome: Outcome, verdict: Verdict) -> Outcome:
    twin = twin.without_folds().at(outcome.penalties)
    return verdict.record(f"{kind} twin", twin, twin.run())


def _dropped_row(call: Call, outcome: Outcome, _: int, verdict: Verdict) -> None:
    if not call.weights.all():
        twin = call.on_rows(call.weights > 0)
        twin = twin.without("weight") if (twin.weights == 1).all() else twin
        _compare(
            "dropped_row", call, outcome, _twin("dropped_row", twin, outcome, verdict), verdict
        )


def _group_of_one(call: Call, outcome: Outcome, _: int, verdict: Verdict) -> None:
    groups = call.options.get("groups")
    if groups is not None and len(set(groups)) == len(groups):
        other = _twin("group_of_one", call.without("groups"), outcome, verdict)
        _compare("group_of_one", call, outcome, other, verdict)


def _slack_limit(call: Call, outcome: Outcome, _: int, verdict: Verdict) -> None:
    """Lifts the limits that no fit touches. Where the new fit is within them, it must agree."""
    if "lower" not in call.options:
        return
    lower, upper = call.options["lower"], call.options["upper"]
    found = np.vstack([fit.weights for fit in outcome.fits])
    lifted = {
        "lower": np.where((found == lower).any(axis=0), lower, -np.inf),
        "upper": np.where((found == upper).any(axis=0), upper, np.inf),
    }
    if np.array_equal([lower, upper], list(lifted.values())):
        return
    twin = replace(call, options=call.options | lifted)
    twin = twin.without(*lifted) if np.isinf(list(lifted.values())).all() else twin
    other = _twin("slack_limit", twin, outcome, verdict)
    for index, fits in enumerate(zip(outcome.fits, other.fits, strict=False)):
        where, report = place("slack_limit twin", call, index), fits[1].report
        if report.status != "converged":
            verdict.note(where, check_ending(twin, twin.penalty(outcome, index), fits[1]))
        elif ((lower <= fits[1].weights) & (fits[1].weights <= upper)).all():
            verdict.checked.add("slack_limit")
            if text := _disagreement(call, call.penalty(outcome, index), fits):
                verdict.note(place("", call, index), {"slack_limit": text})


def _sharded(call: Call, outcome: Outcome, draw: int, verdict: Verdict) -> None:
    if call.is_path:
        return
    source = np.random.default_rng(draw)
    cuts = np.sort(source.integers(len(call.labels) + 1, size=source.integers(1, 3)))
    try:
        ranks = call.run_sharded(np.split(np.arange(len(call.labels)), cuts))
    except LibraryError as error:
        if call.options["loss"] == "cox" and "cox cannot be sharded" in str(error):
            return
        raise
    verdict.record(f"sharded twin, cut at rows {cuts}", call, ranks[0])
    _compare("sharded", call, outcome, ranks[0], verdict)
    if len({(rank.status, coefficients_of(rank.fits[0]).tobytes()) for rank in ranks}) > 1:
        verdict.note("", {"sharded": "the ranks return different models"})


def _threaded(call: Call, outcome: Outcome, _: int, verdict: Verdict) -> None:
    """Repeats the rows until a second thread is worth starting. For Cox each copy is a stratum."""
    if call.is_path or call.options["threads"] == 1:
        return
    rows = len(call.labels)
    entries = np.count_nonzero(call.matrix) if "cs" in call.form else call.matrix.size
    copies = THREADED_ENTRIES // (entries + rows) + 1
    twin = call.on_rows(np.tile(np.arange(rows), copies))
    if call.options["loss"] == "cox":
        strata = np.repeat(np.arange(copies), rows) * rows + twin.per_row.get("stratum", 0)
        twin = replace(twin, per_row=twin.per_row | {"stratum": strata})
    other = twin.run()
    verdict.record(f"threaded twin, of {copies} copies", call, other)
    _compare("threaded", call, outcome, other, verdict)
    if other.fits[0].report.threads == 1:
        verdict.checked.remove("threaded")


def _short_path(call: Call, outcome: Outcome, draw: int, verdict: Verdict) -> None:
    """One of the two limits, at the number of columns that the middle fit uses."""
    if not call.is_path or outcome.margins is not None or outcome.status != "converged":
        return
    used = np.array([fit.weights.any(axis=0) for fit in outcome.fits])
    entered = draw % 2 == 0
    counts = (np.logical_or.accumulate(used) if entered else used).sum(axis=1)
    limit = int(counts[(len(counts) - 1) // 2])
    beyond = np.flatnonzero(counts > limit)
    length = len(counts) if beyond.size == 0 else max(beyond[0] + (not entered), 1)
    option = "path_max_entered" if entered else "path_max_columns"
    twin = replace(call, options=call.options | {option: limit})
    other = verdict.record(f"twin with {option} = {limit}", twin, twin.run())
    verdict.checked.add("short_path")
    wanted, found = ([coefficients_of(fit) for fit in o.fits] for o in (outcome, other))
    if not np.array_equal(wanted[:length], found):
        verdict.note("", {"short_path": f"{len(found)} fits, which are not the first {length}"})


def _relabelled(call: Call, rows: Array) -> Call:
    """Those rows swap labels, high for low, so that each fold keeps its classes."""
    labels, per_row = call.labels.copy(), dict(call.per_row)
    rising = rows[np.argsort(labels[rows], kind="stable")]
    turned = np.roll(rising, len(rows) // 2)
    labels[rising] = labels[turned]
    if "event" in per_row:
        per_row["event"] = per_row["event"].copy()
        per_row["event"][rising] = per_row["event"][turned]
    return replace(call, labels=labels, per_row=per_row)


def _apart(first: Array, second: Array, room: Array, unit: float) -> str:
    if first.shape[1] > 1:
        first, second = (z - z.mean(axis=1, keepdims=True) for z in (first, second))
    allowed = ROOMS * room + LEAST_SHARE * (unit + np.minimum(np.abs(first), np.abs(second)))
    for row, output in np.argwhere(~(np.abs(first - second) <= allowed))[:1]:
        return (
            f"held-out row {row} has the margin {first[row, output]:.6g} against "
            f"{second[row, output]:.6g}; the tolerance explains {room[row, output]:.1e}"
        )
    return ""


def _fold_statuses(call: Call, parts: list[Call], outcome: Outcome, verdict: Verdict) -> None:
    """The call's status is that of its first early stop, which is a fold's if no other's."""
    if any(fit.report.status != "converged" for fit in outcome.fits):
        return
    penalty = call.penalty(outcome, len(outcome.fits) - 1)  # The weakest.
    minima = [part.oracle.has_minimum(penalty) for part in parts]
    # A fold may stop unfinished at one penalty before it lacks a minimum at a weaker one.
    worst = minima.index(False if False in minima else None if None in minima else True)
    if outcome.status in FINISHED:
        verdict.note("folds", check_status(parts[worst], penalty, outcome.status, outcome.message))
    else:
        verdict.note("folds", {"unfinished": f"{outcome.status}: {outcome.message}"})


def _folds(call: Call, outcome: Outcome, draw: int, verdict: Verdict) -> None:
    """Takes one fold: changes its held-out labels, and refits it alone."""
    if outcome.margins is None:
        return
    folds, has_weight = call.per_row["fold"], call.weights > 0
    parts = {int(k): call.training(k).at(outcome.penalties) for k in np.unique(folds[has_weight])}
    _fold_statuses(call, list(parts.values()), outcome, verdict)
    fold = int(folds[has_weight][draw % int(has_weight.sum())])
    held = np.flatnonzero((folds == fold) & has_weight)
    twin = _relabelled(call, held).at(outcome.penalties)
    relabelled = verdict.record(f"fold {fold} relabelled", twin, twin.run())
    part = parts[fold]
    refit = verdict.record(f"fold {fold} refitted", part, part.run())
    if "max_seconds" in (outcome.status, relabelled.status, refit.status):
        return
    assert relabelled.margins is not None
    verdict.checked |= {"leak", "refit"}
    offsets = call.per_row.get("offset", np.zeros(len(folds)))[held].reshape(len(held), -1)
    for index, fit in enumerate(refit.fits):
        penalty, where = part.penalty(refit, index), place(f"fold {fold}", call, index)
        verdict.note(f"{where}, refitted", check_ending(part, penalty, fit))
        own = outcome.margins[held, index]
        others = {"leak": relabelled.margins[held, index]}
        if fit.report.status == outcome.status == "converged":
            others["refit"] = call.matrix[held] @ fit.weights.T + fit.intercepts + offsets
        room = np.zeros_like(own)
        if not any(_apart(own, other, room, call.unit) for other in others.values()):
            continue
        answer, findings = check_optimum(part, penalty, fit)
        verdict.note(f"{where}, refitted", findings)
        if answer.doubt:
            continue
        rooms = {"leak": room, "refit": room + np.inf}
        if answer.optimum is not None:
            room, is_determined = freedom.margin_room(
                part.oracle, penalty, answer.optimum, call.matrix[held], call.unit
            )
            rooms = {"leak": room, "refit": np.where(is_determined, room, np.inf)}
        for kind, other in others.items():
            if text := _apart(own, other, rooms[kind], call.unit):
                verdict.note(where, {kind: f"{text} ({fit.report.status})"})


RELATIONS: dict[str, Callable[[Call, Outcome, int, Verdict], None]] = {
    "dropped_row": _dropped_row,
    "group_of_one": _group_of_one,
    "slack_limit": _slack_limit,
    "sharded": _sharded,
    "threaded": _threaded,
    "folds": _folds,
    "short_path": _short_path,
}
