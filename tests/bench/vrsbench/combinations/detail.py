"""One case in full, and as a file."""

import json
from pathlib import Path

import numpy as np

from ..tables.detail import trace
from ..tables.judge import coefficients_of
from .calls import Call, Outcome
from .cases import Case
from .judge import place


@np.printoptions(linewidth=160, precision=9, threshold=400)
def show_outcome(name: str, call: Call, outcome: Outcome) -> None:
    print(f"\n== {name or 'the call'}: {outcome.status} {outcome.message}")
    for index, fit in enumerate(outcome.fits):
        report, found, penalty = fit.report, coefficients_of(fit), call.penalty(outcome, index)
        print(f"\n-- {place(name, call, index)} l1 = {penalty.l1:.17g}, l2 = {penalty.l2:.17g}")
        print(f"{trace(report)}\n{report.status}: {report.message}")
        print(f"reported F = {report.objective:.17g}, gap {report.gap:.3g} ({report.certificate})")
        print(f"library, intercept first:\n{found.T}")
        if not np.isfinite(found).all():
            continue
        value, answer = call.oracle.objective(penalty, found)[0], call.oracle.solve(penalty, found)
        if answer.optimum is None:
            print(f"true F = {value!s}; oracle: {answer.doubt or 'there is no minimum'}")
        else:
            print(f"oracle:\n{answer.optimum.coefficients.T.astype(float)}")
            print(
                f"true F = {value!s}, F* = {answer.optimum.value!s} +- {answer.optimum.error:.1e}"
            )
    if outcome.margins is not None:
        print(f"held-out margins:\n{outcome.margins.reshape(len(call.labels), -1)}")
    print(flush=True)


@np.printoptions(linewidth=160, precision=9, threshold=400)
def show_input(case: Case, call: Call) -> None:
    print(f"\n{case.id}\n" + "; ".join(f"{axis}: {level}" for axis, level in case.row.items()))
    given = {"matrix": call.matrix, "labels": call.labels, "penalties": call.penalties}
    for name, value in (given | call.per_row | call.options).items():
        print(f"{name} =", value, sep="\n" if name == "matrix" else " ", flush=True)


def dump(case: Case, call: Call, folder: Path) -> None:
    """Arrays go by their keywords in the Python package, and the other options as JSON."""
    folder.mkdir(parents=True, exist_ok=True)
    file = folder / f"{case.id.replace('/', '-')}.npz"
    given = {"X": call.matrix, "y": call.labels, "penalties": call.penalties}
    arrays = {
        name: value
        for name, value in (given | call.per_row | call.options).items()
        if isinstance(value, np.ndarray)
    }
    options = {name: value for name, value in call.options.items() if name not in arrays}
    np.savez(file, allow_pickle=False, form=call.form, options=json.dumps(options), **arrays)
    print(f"wrote {file}")
