"""One case in full, and as a file for the command."""

from pathlib import Path

import numpy as np

from .. import library
from ..output import table
from .cases import Case
from .judge import Verdict, coefficients_of
from .oracle import Oracle
from .sources import Task

TRACE_ENDS = 30  # A longer trace shows this many records at each end.


def trace(report: library.Report) -> str:
    rows = [
        [
            str(record.snapshot),
            record.method,
            f"{record.passes:.1f}",
            f"{record.objective:.16e}",
            f"{record.gap:.2e}",
            f"{record.gradient_norm:.2e}",
        ]
        for record in report.trace
    ]
    if len(rows) > 2 * TRACE_ENDS:
        rows[TRACE_ENDS:-TRACE_ENDS] = [["..."] * len(rows[0])]
    return table(["snapshot", "method", "passes", "objective", "gap", "gradient"], rows)


def _show_fit(case: Case, task: Task, oracle: Oracle, result: library.Result) -> None:
    report, found, design = result.report, coefficients_of(result), oracle.design
    penalty = case.penalty(task, report)
    print(f"{penalty}\n\n{trace(report)}\n\n{report.status}: {report.message}")
    print(f"reported F = {report.objective:.17g}, gap {report.gap:.3g} ({report.certificate})")
    if not np.isfinite(found).all():
        return
    value, answer = oracle.objective(penalty, found)[0], oracle.answer(penalty, found)
    print(f"true     F = {value!s}")
    if (optimum := answer.optimum) is None:
        print(f"oracle: {answer.doubt or 'there is no minimum'}")
    else:
        print(f"oracle  F* = {optimum.value!s} (error {optimum.error:.1e})")
        zero = oracle.zero_below(optimum)
        print(f"excess {value - optimum.value:.3g}; F counts as 0 below {zero:.1e}")
    rows = [
        [
            str(index - 1) if index else "",
            name,
            f"{design.means[index]:.6g}",
            f"{design.deviations[index]:.3g}",
            "" if design.span.identified[index] else "yes",
            " ".join(f"{w:.12g}" for w in found[index]),
            " ".join(f"{w:.12g}" for w in optimum.coefficients[index]) if optimum else "",
        ]
        for index, name in enumerate(["(intercept)", *task.column_names])
    ]
    header = ["column", "name", "mean", "deviation", "in an alias", "library", "oracle"]
    print(f"\n{table(header, rows)}\n")


def show(case: Case, task: Task, oracle: Oracle, verdict: Verdict) -> None:
    """Of a path, shows the points where something was first found, or else the last."""
    raw, centred = oracle.condition_numbers
    rows, cols = task.matrix.shape
    print(f"\n{case.id}: {rows} x {cols}, labels from {task.label_name}")
    print(f"condition number {raw:.2e}, centred {centred:.2e}; digits {verdict.digits}")
    if verdict.fits == 0:
        return
    results = case.fit(task)
    for index in sorted(verdict.first_points or {len(results) - 1}):
        print(f"point {index}: " if case.is_path else "", end="")
        _show_fit(case, task, oracle, results[min(index, len(results) - 1)])


def dump(case: Case, task: Task, folder: Path) -> None:
    """Writes LIBSVM text that reads back to the same bits. A dense case keeps its zeros."""
    folder.mkdir(parents=True, exist_ok=True)
    file, last = folder / f"{case.id.replace('/', '-')}.svm", task.matrix.shape[1]
    with file.open("w") as out:
        for label, row in zip(task.labels.tolist(), task.matrix.tolist(), strict=True):
            kept = [(j, x) for j, x in enumerate(row, 1) if x or j == last or case.form == "dense"]
            print(repr(label), *(f"{j}:{x!r}" for j, x in kept), file=out)
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in case.settings.items()]
    print("vrsolver fit", file, *flags, *(["--path"] if case.is_path else []))
