"""The peers at equal accuracy: which of them enter a case, and one run under a cap."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from functools import cache

from ..datasets import Form
from ..peers.glmnet_process import OverCapError, holding
from ..timing import Elapsed
from .cases import PathCase, Run


@dataclass(frozen=True)
class Tolerance:
    """A search starts at `loose`. The excess falls at most like the tolerance to this `order`."""

    loose: float
    order: int


# glmnet and adelie bound a change of the objective, celer a gap, and skglm a gradient.
TOLERANCES = {
    "glmnet": Tolerance(1e-7, 1),
    "adelie": Tolerance(1e-7, 1),
    "celer": Tolerance(1e-2, 2),
    "skglm": Tolerance(1e-2, 2),
}


@dataclass(frozen=True)
class Entry:
    """With `covariance`, least squares works on the columns' products and not on residuals."""

    peer: str
    form: Form
    covariance: bool = False

    @property
    def variant(self) -> str:
        return f"{self.form}, covariance" if self.covariance else self.form


def entries(case: PathCase) -> list[Entry]:
    """Likely winners come first, because the best time so far caps the calibration of the rest."""
    forms, found = case.data.forms()[::-1], []
    if case.loss == "squared" and case.data.cols < case.data.rows:
        found += [Entry("adelie", "dense", covariance=True)] if "dense" in forms else []
        found += [Entry("glmnet", form, covariance=True) for form in forms]
    peers = ["glmnet"]
    if case.loss != "multinomial":  # adelie penalises a column's classes as a group.
        peers += ["adelie", "skglm"]
    if case.loss == "squared" and case.alpha == 1:  # celer's logistic loss has no intercept.
        peers.insert(-1, "celer")
    return found + [Entry(peer, form) for peer in peers for form in forms]


def _run_glmnet(
    case: PathCase, entry: Entry, tolerance: float, cap: float, judged: bool
) -> Run | None:
    process = holding(case.data_name, case.loss, entry.form)
    updates = "covariance" if entry.covariance else "naive"
    try:
        elapsed = process.at_threshold(case.alpha, case.lambdas, tolerance, True, updates, cap)
    except OverCapError:
        return None
    if not judged:
        return Run(elapsed)
    fitted = process.last_fit()
    return Run(elapsed, case.objectives(fitted.weights, fitted.intercepts))


@cache
def _server(python: str) -> subprocess.Popen[str]:
    command = [python, "-m", "vrsbench.paths.peers"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def run(case: PathCase, entry: Entry, tolerance: float, cap: float, judged: bool) -> Run | None:
    """None if the peer was killed after `cap` seconds of processor time."""
    if entry.peer == "glmnet":
        return _run_glmnet(case, entry, tolerance, cap, judged)
    server = _server(sys.executable if entry.peer == "skglm" else os.environ["PATH_PEERS_PYTHON"])
    assert server.stdin is not None
    assert server.stdout is not None
    problem = [case.name, entry.peer, entry.form, entry.covariance]
    print(json.dumps([problem, tolerance, cap, judged]), file=server.stdin, flush=True)
    if not (line := server.stdout.readline()):
        _server.cache_clear()
        raise RuntimeError(f"{entry.peer} failed")
    answer = json.loads(line)
    return None if answer is None else Run(Elapsed(*answer[0]), answer[1])
