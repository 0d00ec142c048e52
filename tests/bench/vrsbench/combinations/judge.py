"""Holds each fit of a call against the oracle."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..datasets import Array
from ..library import Result
from ..tables.exact import EPSILON
from ..tables.judge import TOLERANCE, check_point, coefficients_of
from ..tables.oracle import Answer
from ..tables.penalty import Penalty
from . import freedom
from .calls import Call, Outcome

# Terms this many times an ordinary margin, and as many times those of the oracle's own minimiser,
# have drifted.
DRIFT = 100
SAME_NORM = 1e-6

# What can be found, and its title in the table of counts.
FAULTS = {
    "false_converged": 'false "converged"',
    "wrong_objective": "not converged, with a wrong objective",
    "wrong_no_minimum": "wrong `no_minimum`",
    "missed_no_minimum": "missed `no_minimum`",
    "outside_limits": "a coefficient outside its limits",
    "not_least_norm": "`least_norm` missed the least norm",
    "path_start": "an automatic path does not start at 0",
    "drift": "broken: what the data leaves open stays moderate",
    "idle_column": "broken: a column that is never seen is 0",
    "dropped_row": "broken: a weight of 0 is a dropped row",
    "group_of_one": "broken: a group of one is the lasso",
    "slack_limit": "broken: a limit that does not bind changes nothing",
    "leak": "broken: a fold does not depend on its held-out labels",
    "refit": "broken: a fold is a fit of its training rows",
    "sharded": "broken: sharded equals serial",
    "threaded": "broken: repeating all rows, on two threads, changes nothing",
    "short_path": "broken: a limit on columns only ends a path early",
    "crash": "a crash",
    "error": "an error that is not documented",
    "not_refused": "not refused by name",
    "judge_failed": "the judge itself failed",
}
NOTES = {
    "unfinished": "unfinished",
    "ill_conditioned": "rightly `ill_conditioned`",
    "unsettled": "not settled by the oracle",
}
FINISHED = ("converged", "no_minimum")


@dataclass
class Verdict:
    """`findings` has the first instance of each kind; `checked` names the relations tried."""

    findings: dict[str, str] = field(default_factory=dict)
    checked: set[str] = field(default_factory=set)
    fits: int = 0
    lacks_minimum: bool = False
    is_refused: bool = False
    watcher: Callable[[str, Call, Outcome], None] | None = None  # Sees each call that is made.

    def note(self, where: str, findings: dict[str, str]) -> None:
        for kind, text in findings.items():
            self.findings.setdefault(kind, f"{where}: {text}" if where else text)

    def record(self, name: str, call: Call, outcome: Outcome) -> Outcome:
        if self.watcher:
            self.watcher(name, call, outcome)
        if outcome.status == "max_seconds":
            self.note(name, {"unfinished": f"max_seconds: {outcome.message}"})
        self.fits += len(outcome.fits)
        return outcome


def place(name: str, call: Call, index: int) -> str:
    return ", ".join(filter(None, [name, f"point {index}" if call.is_path else ""]))


def _largest_term(call: Call, coefficients: Array) -> float:
    design = call.oracle.design
    is_centred = design.sizes[0] > 0
    terms = (design.deviations if is_centred else design.sizes)[:, None] * coefficients
    level = design.means @ coefficients * call.oracle.loss.has_intercept
    if len(level) > 1:  # The classes' common level may be 0 at the origin or at the means.
        common = max(abs(level.mean()) - np.abs(design.means[1:] @ coefficients[1:]).max(), 0)
        level = np.append(level - level.mean(), common)
    return float(max(np.abs(terms).max(), np.abs(level).max()))


@lru_cache(16)
def _needed_term(call: Call, penalty: Penalty) -> float:
    """From a start that owes nothing to the library."""
    answer = call.oracle.solve(penalty, None)
    own = answer.optimum or answer.reached
    return _largest_term(call, own.coefficients) + call.unit if own else np.inf


def _check_drift(call: Call, penalty: Penalty, found: Array) -> dict[str, str]:
    if (size := _largest_term(call, found)) <= DRIFT * call.unit:
        return {}
    needed = _needed_term(call, penalty)
    if size <= DRIFT * needed:
        return {}
    return {"drift": f"a term of {size:.1e}, where {needed:.1e} is enough"}


def _check_coefficients(call: Call, penalty: Penalty, found: Array) -> dict[str, str]:
    """What holds however a fit ends."""
    design, findings = call.oracle.design, {}
    lower, upper = (side[:, None] for side in penalty.limits(design))
    for column, output in np.argwhere((found < lower) | (found > upper))[:1]:
        findings["outside_limits"] = f"column {column - 1} has {found[column, output]!r}"
    is_idle = design.is_idle.copy()
    is_idle[0] |= not call.oracle.loss.has_intercept
    for column, output in np.argwhere(is_idle[:, None] & (found != np.clip(0, lower, upper)))[:1]:
        findings["idle_column"] = f"column {column - 1} has {found[column, output]:.3g}"
    return findings


def _is_past_doubles(call: Call, penalty: Penalty, answer: Answer) -> bool:
    """Whether rounding the optimum's coefficients can cost a tenth of the tolerance."""
    if answer.optimum is None:
        return False
    value, right = answer.optimum.value, answer.optimum.coefficients
    rounded = call.oracle.objective(penalty, right.astype(float))[0]
    is_zero = value <= call.oracle.zero_below(answer.optimum) + answer.optimum.error
    return bool(not is_zero and rounded - value > TOLERANCE / 10 * value)


def check_status(call: Call, penalty: Penalty, status: str, message: str) -> dict[str, str]:
    has_minimum = call.oracle.has_minimum(penalty)
    if has_minimum is False and status != "no_minimum":
        return {"missed_no_minimum": f"{status}: {message}"}
    if has_minimum and status == "no_minimum":
        return {"wrong_no_minimum": message}
    findings = {} if status in FINISHED else {"unfinished": f"{status}: {message}"}
    if has_minimum is None:
        findings["unsettled"] = f"neither separation nor its absence could be proved; {status}"
    return findings


def check_ending(call: Call, penalty: Penalty, fit: Result) -> dict[str, str]:
    """All that needs no optimum, unless the fit says that doubles cannot hold one."""
    report, found = fit.report, coefficients_of(fit)
    if not np.isfinite(found).all():
        return {"error": f"{report.status}, with coefficients that are not finite"}
    findings = check_status(call, penalty, report.status, f"{report.message} ({report.method})")
    if report.status == "ill_conditioned" and _is_past_doubles(
        call, penalty, call.oracle.solve(penalty, found)
    ):
        findings["ill_conditioned"] = findings.pop("unfinished")
    findings |= _check_coefficients(call, penalty, found)
    if report.status == "converged" and call.oracle.has_minimum(penalty):
        findings |= _check_drift(call, penalty, found)
        if call.options.get("least_norm"):
            norm = float(np.linalg.norm(found[1:]))
            least = freedom.shorter_norm(call.oracle, penalty, found)
            # Where the best coefficients are 0, their rounding errors have no direction.
            rounding = EPSILON / call.oracle.design.sizes.max()
            if least < norm * (1 - SAME_NORM) - rounding:
                findings["not_least_norm"] = f"a norm of {norm:.9g}, where {least:.9g} is enough"
    return findings


def check_optimum(call: Call, penalty: Penalty, fit: Result) -> tuple[Answer, dict[str, str]]:
    found, oracle = coefficients_of(fit), call.oracle
    if not np.isfinite(found).all():
        return Answer(doubt="the coefficients are not finite"), {}
    answer = oracle.solve(penalty, found)
    if answer.optimum is not None:
        findings = check_point(oracle, penalty, answer.optimum, fit)
        same = {"short_of_zero": "false_converged", "fits_rounding": "drift"}
        return answer, {same.get(kind, kind): text for kind, text in findings.items()}
    if answer.reached is None:
        return answer, {}
    value, error = oracle.objective(penalty, found)
    if value <= oracle.zero_below(answer.reached):  # No F is negative.
        return answer, {}
    better, its_error = oracle.objective(penalty, answer.reached.coefficients)
    if fit.report.status == "converged" and value - better > TOLERANCE * value + error + its_error:
        return answer, {"false_converged": f"F = {value:.12g}, but {better:.12g} is reached"}
    return answer, {"unsettled": f"{answer.doubt}; {fit.report.status} at {value:.17g}"}


def check_call(call: Call, outcome: Outcome, verdict: Verdict) -> None:
    for index, fit in enumerate(outcome.fits):
        penalty, where = call.penalty(outcome, index), place("", call, index)
        verdict.note(where, check_ending(call, penalty, fit))
        verdict.lacks_minimum |= call.oracle.has_minimum(penalty) is False
        verdict.note(where, check_optimum(call, penalty, fit)[1])
    first, penalty = outcome.fits[0], call.penalty(outcome, 0)
    if call.is_path and call.penalties is None and first.report.status == "converged":
        kept = coefficients_of(first)[penalty.factors(call.oracle.design)[0] > 0]
        if kept.any():
            verdict.note("", {"path_start": f"a coefficient is {np.abs(kept).max():.3g}"})
