"""glmnet, in an R process that keeps the data and times each call itself."""

import subprocess
import tempfile
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np
import scipy.sparse

from ..cases import Case, Solution
from ..datasets import Form
from ..timing import Elapsed
from .entry import Entry, Fit

FAMILIES = {"logistic": "binomial", "squared": "gaussian", "poisson": "poisson"}
LEAD_IN = (16, 8, 4, 2, 1)


class _Server:
    """Speaks to glmnet.R: requests are lines, and arrays are files of doubles."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory()
        self._process = subprocess.Popen(
            ["Rscript", str(Path(__file__).with_name("glmnet.R")), self._folder.name],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self._loaded: tuple[str, Form] | None = None

    def file(self, name: str) -> Path:
        return Path(self._folder.name) / name

    def ask(self, request: str) -> list[str]:
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        print(request, file=self._process.stdin, flush=True)
        answer = self._process.stdout.readline()
        if not answer:
            raise RuntimeError(f"R ended on the request '{request}'")
        return answer.split()

    def load(self, case: Case, form: Form) -> None:
        if self._loaded == (case.data_name, form):
            return
        matrix = case.data.by_columns("sparse")
        arrays = {"x": matrix.data, "i": matrix.indices, "p": matrix.indptr, "y": case.data.labels}
        for name, array in arrays.items():
            array.astype(float).tofile(self.file(name))
        self.ask(f"load {form}")
        self._loaded = (case.data_name, form)


_server = cache(_Server)


def prepare(case: Case, form: Form, lead_in: bool) -> Fit:
    """With `lead_in`, a single fit is approached along a short path, as glmnet's manual advises."""
    wanted = case.l1_values + case.l2
    penalties = wanted * LEAD_IN if lead_in else wanted
    l1_ratio = float(case.l1_values[0] / wanted[0])

    def fit(tolerance: float, _threads: int) -> Solution:
        server = _server()
        server.load(case, form)
        penalties.tofile(server.file("lambda"))
        wall, processor = server.ask(f"fit {FAMILIES[case.loss]} {l1_ratio!r} {tolerance!r}")
        values, indices, offsets, intercepts = (
            np.fromfile(server.file(name)) for name in ("beta_x", "beta_i", "beta_p", "a0")
        )
        if len(intercepts) < len(penalties):
            raise RuntimeError(f"glmnet gave up on {case.name} at thresh = {tolerance}")
        weights = scipy.sparse.csr_matrix(
            (values, indices.astype(int), offsets.astype(int)), (len(penalties), case.data.cols)
        ).toarray()
        last = slice(-len(wanted), None)
        return Solution(weights[last], intercepts[last], Elapsed(float(wall), float(processor)))

    return fit


def entries(case: Case) -> Iterator[Entry]:
    if case.is_smooth:
        return
    for form in case.data.forms():
        for lead_in in [False] if case.is_path else [False, True]:
            variant = f"{form}, lead-in" if lead_in else form
            make = partial(prepare, case, form, lead_in)
            yield Entry("glmnet", variant, make, -5, -17, in_process=False)
