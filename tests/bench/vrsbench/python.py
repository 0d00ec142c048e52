"""The benchmark python: what the estimators add to the library's time and memory."""

from collections.abc import Callable
from ctypes import byref
from functools import partial
from statistics import geometric_mean, median

from sklearn.linear_model import LogisticRegression
from threadpoolctl import threadpool_limits

import vrsolver
from vrsolver._arrays import describe
from vrsolver._library import Handle
from vrsolver._options import Options

from . import cases, own, probes
from .cases import Case
from .datasets import Array, Form, Matrix, load
from .output import Output, milliseconds, number, table
from .timing import interleaved_medians, timed

SECONDS_PER_CASE, FEWEST_ROUNDS, MOST_ROUNDS = 0.8, 3, 300
MEMORY: list[tuple[str, Form]] = [
    ("fashion+b", "dense"),
    ("fashion+b", "float32"),
    ("news20+b", "sparse"),
]


def _in_c(case: Case, matrix: Matrix) -> Callable[[], object]:
    """vrs_data_from_matrix() and vrs_fit() alone, with their arguments made beforehand."""
    options = Options({"loss": case.loss, "l1": case.l1, "l2": case.l2})
    options.call("set_cancel", None, None)
    described = describe(matrix)
    load_data, fit = (options.library.function(name) for name in ("data_from_matrix", "fit"))
    labels = case.data.labels.ctypes.data

    def work() -> None:
        data, model = Handle("data"), Handle("model")
        failed = load_data(byref(described[0]), labels, data.out, None)
        if failed or fit(data, options, model.out, None, None):
            raise own.UnsolvedError(case.name)

    return work


def _in_python(case: Case, matrix: Matrix) -> Callable[[], object]:
    def work() -> Array:
        penalty = case.l1 + case.l2
        estimator: vrsolver.LogisticRegression | vrsolver.LinearModel | vrsolver.ElasticNet
        if case.loss in ("logistic", "multinomial"):
            cost = 1 / (case.data.rows * penalty)
            estimator = vrsolver.LogisticRegression(C=cost, l1_ratio=case.l1 / penalty)
        elif case.loss == "squared":
            estimator = vrsolver.ElasticNet(penalty, l1_ratio=case.l1 / penalty)
        else:
            estimator = vrsolver.LinearModel(case.loss, l1=case.l1, l2=case.l2)
        return estimator.fit(matrix, case.data.labels).coef_

    return work


def _seconds(work: Callable[[], object]) -> float:
    return timed(work)[1].wall


def _times(case: Case) -> tuple[float, float]:
    """C's time, and the median ratio of neighbouring turns."""
    matrix = case.data.by_rows(own.best_form(case))
    sides = [_in_c(case, matrix), _in_python(case, matrix)]
    turns: list[list[float]] = []
    while len(turns) < FEWEST_ROUNDS or (
        len(turns) < MOST_ROUNDS and sum(map(sum, turns)) < SECONDS_PER_CASE
    ):
        order = -1 if len(turns) % 2 else 1
        turns.append([_seconds(side) for side in sides[::order]][::order])
    return median(c for c, _ in turns), median(python / c for c, python in turns)


def _speed(chosen: list[Case]) -> list[str]:
    times = {case.name: _times(case) for case in chosen}
    rows = [
        [name, milliseconds(seconds), f"{ratio:.2f}×"]
        for name, (seconds, ratio) in sorted(times.items(), key=lambda item: item[1])
    ]
    mean = geometric_mean(ratio for _, ratio in times.values())
    return [table(["case", "C, ms", "Python over C"], rows), f"In geometric mean, {mean:.2f}×."]


def _memory() -> str:
    rows = []
    for name, form in MEMORY:
        case = cases.select(["l2"], [name])[0]
        matrix = case.data.by_rows(form)
        size = sum(array.nbytes for array in describe(matrix)[1])
        peaks = [probes.with_peak_memory(side(case, matrix))[1] for side in (_in_c, _in_python)]
        rows.append([f"{name}, {form}", *(number(value / 1e6) for value in (size, *peaks))])
    return table(["case", "matrix, MB", "added by C, MB", "by Python, MB"], rows)


def _small_fit() -> str:
    data = load("heart_scale")
    makers: dict[str, Callable[[], LogisticRegression]] = {
        "vrsolver": vrsolver.LogisticRegression,
        "scikit-learn": LogisticRegression,
        **{
            f"scikit-learn, `{solver}`": partial(LogisticRegression, solver=solver)
            for solver in ("newton-cholesky", "liblinear")
        },
    }

    def measure(make: Callable[[], LogisticRegression]) -> float:
        return median(_seconds(lambda: make().fit(data.dense, data.labels)) for _ in range(10))

    seconds = interleaved_medians({name: partial(measure, m) for name, m in makers.items()}, 20)
    rows = [
        [name, number(1e6 * time), f"{time / seconds['vrsolver']:.1f}×"]
        for name, time in seconds.items()
    ]
    return table(["`LogisticRegression().fit`, 270 × 13", "µs", "over vrsolver's"], rows)


def run(patterns: list[str], output: Output) -> None:
    chosen = [case for case in cases.select(["l2", "models"], patterns) if case.intercept]
    with threadpool_limits(1):
        output.section("python", _small_fit(), *_speed(chosen), _memory())
