"""Answers the requests of peers/adelie.py, each with one line of JSON.

A process of its own, since adelie needs an older NumPy. A run with a cap is made in a child, which
a signal can end.
"""

import json
import math
import multiprocessing
import os
import signal
import sys
import warnings
from collections.abc import Callable
from dataclasses import astuple
from functools import lru_cache, partial
from typing import Any

import adelie
import numpy as np

from . import cases
from .cases import Case
from .datasets import Array, Form, Matrix
from .timing import timed

SHORT = 0.05  # A first run this short is mostly page faults, and is made again.
NO_LIMIT = 10**9
Solve = Callable[[float], tuple[Array, Array] | None]


def _family(case: Case) -> Callable[[], object]:
    data = case.data
    weights = None if data.weights is None else data.weights / data.weights.sum()
    if case.loss == "cox":
        starts = np.zeros(data.rows)
        return partial(adelie.glm.cox, starts, data.labels, data.events, tie_method="breslow")
    if case.loss == "multinomial":
        indicators = data.labels[:, None] == np.unique(data.labels)
        return partial(adelie.glm.multinomial, indicators.astype(float))
    labels = (data.labels + 1) / 2 if case.loss == "logistic" else data.labels
    name = {"logistic": "binomial", "squared": "gaussian"}.get(case.loss, case.loss)
    return partial(getattr(adelie.glm, name), labels, weights=weights)


def _bounded_least_squares(case: Case, matrix: Matrix) -> Solve:
    lower, upper = (np.full(case.data.cols, limit) for limit in (case.lower, case.upper))

    def solve(tolerance: float) -> tuple[Array, Array]:
        problem = (matrix, case.data.labels, lower, upper)
        return adelie.solver.bvls(*problem, tol=tolerance, max_iters=NO_LIMIT).beta, np.zeros(1)

    return solve


def _group_elastic_net(case: Case, matrix: Matrix, multiples: tuple[float, ...]) -> Solve:
    family, cols, penalty = _family(case), case.data.cols, case.l1 + case.l2
    # Its multinomial loss is divided by the number of classes.
    outputs = len(np.unique(case.data.labels)) if case.loss == "multinomial" else 1
    options: dict[str, Any] = {
        "alpha": case.l1 / penalty,
        "lmda_path": penalty / outputs * np.array(multiples),
        "offsets": case.data.offsets,
        "intercept": case.intercept,
        "max_iters": NO_LIMIT,
        "early_exit": False,
        "progress_bar": False,
    }
    if case.groups:
        options["groups"] = np.cumsum([0, *case.group_sizes[:-1]])
    if case.group_classes:
        options["penalty"] = np.ones(cols)
    if case.has_limits:
        limits = np.array([case.lower]), np.array([case.upper])
        options["constraints"] = [adelie.constraint.box(*limits) for _ in range(cols)]

    def solve(tolerance: float) -> tuple[Array, Array] | None:
        state = adelie.grpnet(matrix, family(), tol=tolerance, irls_tol=tolerance, **options)
        if state.betas.shape[0] < len(multiples):
            return None
        weights = state.betas[-1].toarray().reshape(cols, outputs).T
        return weights, np.atleast_1d(state.intercepts[-1])

    return solve


@lru_cache(maxsize=1)
def _prepare(name: str, form: Form, multiples: tuple[float, ...]) -> Solve:
    case = cases.select(cases.SUITES, [name])[0]
    matrix = case.data.by_columns(form)
    if form == "sparse":
        matrix = adelie.matrix.sparse(matrix)
    if case.l1 + case.l2 == 0:
        return _bounded_least_squares(case, matrix)
    return _group_elastic_net(case, matrix, multiples)


def _answer(solve: Solve, tolerance: float, cap: float) -> None:
    for _ in range(2):
        signal.setitimer(signal.ITIMER_PROF, cap + SHORT if math.isfinite(cap) else 0)
        fitted, elapsed = timed(lambda: solve(tolerance))
        signal.setitimer(signal.ITIMER_PROF, 0)
        if elapsed.processor >= SHORT or math.isinf(cap):
            break
    answer = fitted and [*(array.tolist() for array in fitted), astuple(elapsed)]
    print(json.dumps(answer), file=answers, flush=True)


warnings.simplefilter("ignore")
answers = os.fdopen(os.dup(sys.stdout.fileno()), "w")
os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # What adelie prints is no answer.
for line in sys.stdin:
    name, form, multiples, tolerance, cap = json.loads(line)
    run = partial(_answer, _prepare(name, form, tuple(multiples)), tolerance, cap)
    if math.isinf(cap):
        run()
        continue
    child = multiprocessing.get_context("fork").Process(target=run)
    child.start()
    child.join()
    if child.exitcode == -signal.SIGPROF:
        print("null", file=answers, flush=True)
    elif child.exitcode != 0:
        raise SystemExit(f"adelie ended with the code {child.exitcode} on {name}")
