"""An R process that keeps the data and times each call of glmnet itself."""

import math
import os
import select
import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import scipy.sparse

from ..datasets import Array, Form, load
from ..timing import Elapsed

# As glmnet.R knows them. The others have the loss's name.
FAMILIES = {"logistic": "binomial", "binomial": "proportions", "squared": "gaussian"}
GRACE = 0.05  # For what R does outside its clock, and the ticks in which time is counted.


class OverCapError(Exception):
    """The process was killed at its cap on processor time, or the peer gave up."""


@dataclass(frozen=True)
class Fitted:
    """A row for each lambda, in which the outputs stand one after another."""

    lambdas: Array
    weights: Array
    intercepts: Array


class Glmnet:
    """Speaks to glmnet.R: requests are lines, and arrays are files of doubles."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory()
        self._process = subprocess.Popen(
            ["Rscript", str(Path(__file__).with_name("glmnet.R")), self._folder.name],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env={**os.environ, "TMPDIR": self._folder.name},  # A killed R leaves its files.
        )
        self._loaded: tuple[str, str, Form] | None = None

    def _file(self, name: str) -> Path:
        return Path(self._folder.name) / name

    def _processor_seconds(self) -> float:
        fields = Path(f"/proc/{self._process.pid}/stat").read_text().rpartition(")")[2].split()
        return sum(map(int, fields[11:13])) / os.sysconf("SC_CLK_TCK")

    def _ask(self, request: str, cap: float = math.inf) -> list[str]:
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        end = self._processor_seconds() + cap + GRACE
        print(request, file=self._process.stdin, flush=True)
        while math.isfinite(left := end - self._processor_seconds()):
            if select.select([self._process.stdout], [], [], max(left, 0))[0]:
                break
            if left <= 0:
                self._process.kill()
                self._process.wait()
                _running.cache_clear()
                raise OverCapError
        answer = self._process.stdout.readline()
        if not answer:
            _running.cache_clear()
            raise RuntimeError(f"R ended on the request '{request}'")
        return answer.split()

    def load(self, data_name: str, loss: str, form: Form) -> None:
        if self._loaded == (data_name, loss, form):
            return
        data = load(data_name)
        matrix = data.by_columns("sparse")
        arrays = {"x": matrix.data, "i": matrix.indices, "p": matrix.indptr, "y": data.labels}
        arrays |= {"weights": data.weights, "offsets": data.offsets, "events": data.events}
        for name, array in arrays.items():
            np.array([] if array is None else array, float).tofile(self._file(name))
        self._ask(f"load {form} {FAMILIES.get(loss, loss)}")
        self._loaded = (data_name, loss, form)

    def at_defaults(self, alpha: float, folds: bool) -> Elapsed:
        """glmnet(), or with `folds` cv.glmnet()."""
        return Elapsed(*map(float, self._ask(f"{'folds' if folds else 'path'} {alpha!r}")))

    def at_threshold(
        self,
        alpha: float,
        lambdas: Array,
        thresh: float,
        standardize: bool = False,
        updates: str = "default",
        cap: float = math.inf,
        model: Mapping[str, float] | None = None,
    ) -> Elapsed:
        """With no early stop. `updates` is its type.gaussian; see glmnet.R for the `model`."""
        lambdas.tofile(self._file("lambda"))
        request = f"fit {alpha!r} {thresh!r} {standardize} {updates}"
        request += "".join(f" {name}={float(value)!r}" for name, value in (model or {}).items())
        return Elapsed(*map(float, self._ask(request, cap)))

    def last_fit(self) -> Fitted:
        width = int(float(self._ask("write")[0]))
        values, indices, offsets, intercepts, lambdas = (
            np.fromfile(self._file(name))
            for name in ("beta_x", "beta_i", "beta_p", "a0", "fitted_lambda")
        )
        parts = (values, indices.astype(int), offsets.astype(int))
        weights = scipy.sparse.csr_matrix(parts, (len(lambdas), width)).toarray()
        return Fitted(lambdas, weights, intercepts.reshape(len(lambdas), -1))


_running = cache(Glmnet)


def holding(data_name: str, loss: str, form: Form) -> Glmnet:
    """This process's R, started if need be, with that problem loaded."""
    _running().load(data_name, loss, form)
    return _running()
