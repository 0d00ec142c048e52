"""adelie on a single fit, through adelie_server.py."""

import json
import math
import os
import subprocess
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from ..cases import Case, Solution
from ..datasets import Form
from ..timing import Elapsed
from .entry import Entry, Fit
from .glmnet import LEAD_IN, variants
from .glmnet_process import OverCapError

LOSSES = ("logistic", "binomial", "squared", "poisson", "multinomial", "cox")


@cache
def _server() -> subprocess.Popen[str]:
    return subprocess.Popen(
        [os.environ["PATH_PEERS_PYTHON"], "-m", "vrsbench.adelie_server"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env={**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
    )


def _prepare(case: Case, form: Form, lead_in: bool) -> Fit:
    def fit(tolerance: float, _threads: int, cap: float = math.inf) -> Solution:
        server, request = _server(), [case.name, form, LEAD_IN if lead_in else [1], tolerance, cap]
        assert server.stdout is not None
        print(json.dumps(request), file=server.stdin, flush=True)
        if not (line := server.stdout.readline()):
            raise RuntimeError(f"adelie failed on {case.name}")
        if (answer := json.loads(line)) is None:
            raise OverCapError
        return Solution(np.array(answer[0]), np.array(answer[1]), Elapsed(*answer[2]))

    return fit


def entries(case: Case) -> Iterator[Entry]:
    if case.loss in LOSSES:
        for variant, form, lead_in in variants(case):
            make = partial(_prepare, case, form, lead_in)
            yield Entry("adelie", variant, make, -5, -20, in_process=False)
