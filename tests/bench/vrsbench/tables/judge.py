"""Compares what the library said of a fit with the oracle's answer."""

from dataclasses import dataclass, field

import numpy as np

from .. import library
from ..datasets import Array
from .cases import Case
from .exact import EPSILON
from .oracle import Optimum, Oracle
from .penalty import Penalty
from .sources import Task

TOLERANCE = 1e-8  # The library's default.
MANY_PASSES = 500
FEW_DIGITS = 8
# Digits are counted where the centred design, and the loss's Hessian on an orthonormal one, have
# condition numbers below this.
WELL_POSED = 1e6
# A coefficient that gives less than this share of the margins is measured against that share.
SMALL_TERM = 1e-3
JUDGED_ON_A_PATH = 4  # Evenly spaced points, both ends included. Every point's status is read.

# What can be found, and its title in the table of counts.
FAULTS = {
    "false_converged": 'false "converged"',
    "short_of_zero": 'false "converged", where the optimum is 0',
    "wrong_no_minimum": "wrong `no_minimum`",
    "missed_no_minimum": "missed `no_minimum`",
    "unfinished": "unfinished",
    "error": "refused with an error",
    "wrong_objective": "not converged, with a wrong objective",
    "fits_rounding": "took an alias's rounding for signal",
    "constant_column": "gave a free constant column a coefficient",
}
NOTES = {
    "ill_conditioned": "`ill_conditioned`",
    "many_passes": f"over {MANY_PASSES} passes",
    "few_digits": f"under {FEW_DIGITS} digits",
    "unsettled": "not settled by the oracle",
}


@dataclass
class Verdict:
    """`findings` has the first instance of each kind."""

    case: Case
    fits: int = 0
    passes: float = 0
    seconds: float = 0
    lacks_minimum: bool = False
    findings: dict[str, str] = field(default_factory=dict)
    first_points: set[int] = field(default_factory=set)
    digits: dict[str, float] = field(default_factory=dict)


def coefficients_of(result: library.Result) -> Array:
    return np.vstack([result.intercepts, result.weights.T])


def _digits(errors: Array, sizes: Array) -> float:
    return float(-np.log10(max(float((np.abs(errors) / sizes).max()), EPSILON / 2)))


def _correct_digits(oracle: Oracle, optimum: Optimum, found: Array) -> dict[str, float]:
    """Of the worst identified coefficient, and where there are aliases also of the margins."""
    if max(oracle.condition_numbers[1], oracle.curvature_condition(optimum)) > WELL_POSED:
        return {}
    design, right = oracle.design, optimum.coefficients
    errors = found - right
    if not oracle.loss.has_intercept:  # The oracle's only centres the margins.
        errors[0] = -design.means[1:] @ errors[1:]
    margins, margin_errors = design.columns @ right, design.exact.times(errors)
    if oracle.loss.outputs > 1:
        right, errors, margins, margin_errors = (
            each - each.mean(axis=1, keepdims=True)
            for each in (right, errors, margins, margin_errors)
        )
    size, identified = np.abs(margins).max(), design.span.identified.copy()
    has_aliases = not identified.all()
    identified[0] &= oracle.loss.has_intercept
    if size < EPSILON:  # Every coefficient is 0, and has no digits.
        return {}
    digits = {}
    if identified.any():
        sizes = np.maximum(np.abs(right), SMALL_TERM * size / design.sizes[:, None])
        digits["coefficients"] = _digits(errors[identified], sizes[identified])
    if has_aliases:
        digits["margins"] = _digits(margin_errors, size)
    return digits


def _conditioning(oracle: Oracle, penalty: Penalty, optimum: Optimum | None) -> str:
    raw, centred = oracle.condition_numbers
    aliased = len(oracle.design.sizes) - len(oracle.design.span.kept)
    text = f"condition {raw:.1e}, centred {centred:.1e}, {aliased} aliased"
    if optimum is None:
        return f"{text}, no optimum"
    rounded = oracle.objective(penalty, optimum.coefficients.astype(float))[0]
    return f"{text}, the optimum in doubles is {rounded / optimum.value - 1:.1e} above F*"


def check_point(
    oracle: Oracle, penalty: Penalty, optimum: Optimum, result: library.Result
) -> dict[str, str]:
    report, found = result.report, coefficients_of(result)
    value, error = oracle.objective(penalty, found)
    excess, slack = value - optimum.value, error + optimum.error + EPSILON * value / 2
    zero = oracle.zero_below(optimum)
    is_zero = value <= zero
    misreported = ""
    if not abs(report.objective - value) <= TOLERANCE * value + error + zero:
        misreported = f"reports F = {report.objective:.12g}, but it is {value:.12g}"
    if report.status != "converged":
        return {"wrong_objective": misreported} if misreported else {}

    findings = {}
    if optimum.value <= zero < value and not excess <= TOLERANCE * value:
        findings["short_of_zero"] = f"F = {value:.1e}, where rounding explains {zero:.1e}"
    elif not is_zero and not excess <= TOLERANCE * value + slack:
        findings["false_converged"] = f"F = {value:.12g}, {excess / value:.1e} of it above F*"
    elif not is_zero and report.certificate == "duality_gap" and excess > report.gap + slack:
        findings["false_converged"] = f"gap {report.gap:.2e}, excess {excess:.2e}, F = {value:.3g}"
    elif misreported:
        findings["false_converged"] = misreported
    if not is_zero and excess < -slack:
        below = f"F = {value:.12g} is {-excess / value:.1e} of it below the oracle's"
        if not penalty.is_zero or oracle.design.span.identified.all():
            findings["unsettled"] = below
        elif excess < -TOLERANCE * value - slack:
            findings["fits_rounding"] = below
    return findings


def _check_status(report: library.Report) -> dict[str, str]:
    """What needs no oracle, given that a minimum exists."""
    if report.status == "no_minimum":
        return {"wrong_no_minimum": report.message}
    if report.status not in ("converged", "ill_conditioned"):
        return {"unfinished": f"{report.status} after {report.passes:.0f} passes ({report.method})"}
    return {}


def _check_fit(
    oracle: Oracle, penalty: Penalty, result: library.Result, verdict: Verdict
) -> dict[str, str]:
    report, found = result.report, coefficients_of(result)
    if not np.isfinite(found).all():
        return {"error": f"{report.status}, with coefficients that are not finite"}
    answer = oracle.answer(penalty, found)
    findings = {}
    if answer.doubt:
        findings["unsettled"] = f"{answer.doubt}; {report.status} at {report.objective:.17g}"
        if report.status != "no_minimum":
            findings |= _check_status(report)
    elif answer.optimum is None:
        verdict.lacks_minimum = True
        if report.status not in ("no_minimum", "ill_conditioned"):
            findings["missed_no_minimum"] = f"{report.status} at F = {report.objective:.6g}"
    else:
        findings = _check_status(report) | check_point(oracle, penalty, answer.optimum, result)
        constants = found[oracle.design.is_idle] * (report.status == "converged")
        if (penalty.is_zero or penalty.standardize) and constants.any():
            findings["constant_column"] = f"its coefficient is {np.abs(constants).max():.1e}"
        if penalty.is_zero and report.status == "converged":
            verdict.digits = _correct_digits(oracle, answer.optimum, found)
            if min(verdict.digits.values(), default=FEW_DIGITS) < FEW_DIGITS:
                counts = (f"{count:.1f} in the {part}" for part, count in verdict.digits.items())
                findings["few_digits"] = ", ".join(counts)
    if report.status == "ill_conditioned":
        findings["ill_conditioned"] = _conditioning(oracle, penalty, answer.optimum)
    return findings


def judge(case: Case, task: Task, oracle: Oracle, every_point: bool) -> Verdict:
    try:
        results = case.fit(task)
    except library.LibraryError as error:
        return Verdict(case, findings={"error": str(error)})
    passes = sum(result.report.passes for result in results)
    verdict = Verdict(case, len(results), passes, results[0].elapsed.processor)
    judged = set(np.linspace(0, len(results) - 1, JUDGED_ON_A_PATH).round())
    for index, result in enumerate(results):
        report = result.report
        is_new = report.status == "ill_conditioned" and report.status not in verdict.findings
        if every_point or index in judged or is_new:
            findings = _check_fit(oracle, case.penalty(task, report), result, verdict)
        else:
            findings = _check_status(report)
        if report.passes > MANY_PASSES:
            findings["many_passes"] = f"{report.passes:.0f} ({report.method})"
        for kind in findings.keys() - verdict.findings.keys():
            verdict.findings[kind] = (f"point {index}: " if case.is_path else "") + findings[kind]
            verdict.first_points.add(index)
    return verdict
