"""Answers the requests of entries.py, each with one line of JSON.

A process of its own, since adelie needs an older NumPy. It makes each run in a child, which a
signal can end without the loss of what Numba has compiled.
"""

import importlib
import json
import multiprocessing
import os
import signal
import sys
import warnings
from dataclasses import astuple
from functools import lru_cache

from ...datasets import Array, Form
from ...timing import Elapsed, timed
from ..cases import CASES
from .design import Design, Solve

SHORT = 0.05  # A first run this short is mostly page faults, and is made again.


@lru_cache(maxsize=3)
def _prepare(name: str, peer: str, form: Form, covariance: bool) -> tuple[Design, Solve]:
    design, module = Design(CASES[name], form), importlib.import_module(f"{__package__}.{peer}")
    return design, (module.prepare_covariance if covariance else module.prepare)(design)


def _answer(design: Design, solve: Solve, tolerance: float, cap: float, judged: bool) -> None:
    def capped() -> tuple[tuple[Array, Array], Elapsed]:
        signal.setitimer(signal.ITIMER_PROF, cap + SHORT)
        result = timed(lambda: solve(tolerance))
        signal.setitimer(signal.ITIMER_PROF, 0)
        return result

    fitted, elapsed = capped()
    if elapsed.processor < SHORT:
        fitted, elapsed = capped()
    objectives = design.objectives(*fitted) if judged else []
    print(json.dumps([astuple(elapsed), objectives]), file=answers, flush=True)


warnings.simplefilter("ignore")
# Whatever a peer prints must not be taken for an answer.
answers = os.fdopen(os.dup(sys.stdout.fileno()), "w")
os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
for line in sys.stdin:
    problem, *request = json.loads(line)
    arguments = (*_prepare(*problem), *request)
    child = multiprocessing.get_context("fork").Process(target=_answer, args=arguments)
    child.start()
    child.join()
    if child.exitcode == -signal.SIGPROF:
        print("null", file=answers, flush=True)
    elif child.exitcode != 0:
        raise SystemExit(f"the run of {problem} ended with the code {child.exitcode}")
