"""The problems that solvers race on, and the objective that judges them all."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
from scipy.special import logsumexp, xlogy

from .datasets import Array, Dataset, Form, load
from .timing import Elapsed

T = TypeVar("T")

ACCURACY = 1e-8
SUITES = ("l2", "models", "field")
FLOAT32 = "-f32"  # Ends the name of a case that is another with its matrix in floats.


@dataclass(frozen=True)
class Solution:
    """One row of weights and one intercept for each output."""

    weights: Array
    intercepts: Array
    elapsed: Elapsed
    note: str = ""
    passes: float = 0


@dataclass(frozen=True)
class Case:
    name: str
    data_name: str
    loss: str
    l2: float
    l1: float
    intercept: bool
    optimum: float | None
    cap: float  # The seconds that a peer is given.

    @property
    def data(self) -> Dataset:
        return load(self.data_name)

    @property
    def problem(self) -> str:
        return self.name.removesuffix(FLOAT32)

    def own_forms(self) -> list[Form]:
        """The forms in which vrsolver may be given the matrix."""
        return ["float32"] if self.name.endswith(FLOAT32) else self.data.forms()

    def peer_forms(self) -> list[Form]:
        """A peer may also have floats as doubles, since it may not get there in floats."""
        return list(dict.fromkeys([*self.data.forms(), *self.own_forms()]))

    @property
    def is_smooth(self) -> bool:
        return self.l1 == 0

    def objective(self, solution: Solution) -> float:
        """F, computed without any solver's help."""
        weights = solution.weights.reshape(-1, self.data.cols)
        margins = (self.data.sparse @ weights.T + solution.intercepts.ravel()).T
        penalty = self.l2 / 2 * (weights**2).sum() + self.l1 * np.abs(weights).sum()
        return float(losses(self.loss, self.data.labels, margins).mean() + penalty)


def losses(loss: str, labels: Array, margins: Array) -> Array:
    """Each row's loss, from one line of margins for each output."""
    if loss == "logistic":
        return np.asarray(np.logaddexp(0, -labels * margins))
    if loss == "squared":
        return np.asarray((margins - labels) ** 2 / 2)
    if loss == "poisson":
        return np.asarray(np.exp(margins) - labels * margins + xlogy(labels, labels) - labels)
    classes = np.unique(labels, return_inverse=True)[1]
    return np.atleast_2d(logsumexp(margins, axis=0) - margins[classes, np.arange(len(labels))])


def select(suites: Sequence[str], patterns: list[str]) -> list[Case]:
    """The suites' cases whose names match any of the shell patterns; with none, all of them."""
    lines = Path(__file__).with_name("cases.tsv").read_text().splitlines()
    table = csv.DictReader((line for line in lines if not line.startswith("#")), delimiter="\t")
    cases = [
        Case(
            name=row["name"],
            data_name=row["data"],
            loss=row["loss"],
            l2=float(row["l2"]),
            l1=float(row["l1"]),
            intercept=row["intercept"] == "1",
            optimum=None if row["optimum"] == "-" else float(row["optimum"]),
            cap=float(row["cap"]),
        )
        for row in table
        if row["suite"] in suites
    ]
    return matching({case.name: case for case in cases}, patterns)


def matching(named: dict[str, T], patterns: list[str]) -> list[T]:
    chosen = [named[name] for name in named if any(Path(name).match(p) for p in patterns or ["*"])]
    if not chosen:
        raise SystemExit(f"no case matches; there are: {' '.join(named)}")
    return chosen
