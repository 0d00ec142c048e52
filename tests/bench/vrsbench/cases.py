"""The problems that solvers race on, and the objective that judges them all."""

import csv
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from scipy.special import logsumexp, xlogy

from .datasets import Array, Dataset, Form, load
from .timing import Elapsed

T = TypeVar("T")

ACCURACY = 1e-8
SUITES = ("l2", "models", "families", "field")
PARAMETERS = {"tweedie": "tweedie_power", "negative_binomial": "nb_size"}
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
    suite: str
    name: str
    data_name: str
    loss: str
    l2: float
    l1: float
    intercept: bool
    optimum: float | None
    cap: float  # The seconds that a peer is given.
    parameter: float = math.nan  # That of a loss in PARAMETERS.
    lower: float = -math.inf
    upper: float = math.inf
    groups: str = ""  # "factors", or the number of adjacent columns in each.
    group_classes: bool = False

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

    @property
    def has_limits(self) -> bool:
        return math.isfinite(self.lower) or math.isfinite(self.upper)

    @cached_property
    def group_sizes(self) -> list[int]:
        """Each column that is left over is a group by itself."""
        size = 1 if self.groups in ("", "factors") else int(self.groups)
        sizes = (
            self.data.factor_sizes
            if self.groups == "factors"
            else [size] * (self.data.cols // size)
        )
        return [*sizes, *[1] * (self.data.cols - sum(sizes))]

    def _l1_norm(self, weights: Array) -> float:
        if self.groups:
            starts = np.cumsum([0, *self.group_sizes[:-1]])
            return float(np.sqrt(np.add.reduceat(weights[0] ** 2, starts) * self.group_sizes).sum())
        return float(
            (np.linalg.norm(weights, axis=0) if self.group_classes else abs(weights)).sum()
        )

    def objective(self, solution: Solution) -> float:
        """F, computed without any solver's help, at the nearest point within the limits."""
        data = self.data
        weights = solution.weights.reshape(-1, data.cols).clip(self.lower, self.upper)
        margins = (data.sparse @ weights.T + solution.intercepts.ravel()).T
        if data.offsets is not None:
            margins = margins + data.offsets
        penalty = self.l2 / 2 * (weights**2).sum() + self.l1 * self._l1_norm(weights)
        if data.events is not None:
            return float(_breslow(data.labels, data.events, margins[0]) + penalty)
        values = losses(self.loss, data.labels, margins, self.parameter)[0]
        return float(np.average(values, weights=data.weights) + penalty)


def _breslow(times: Array, events: Array, margins: Array) -> float:
    """The partial likelihood, measured down from its supremum, over the number of rows."""
    places = np.unique(times, return_inverse=True)[1]
    at_risk = np.cumsum(np.bincount(places, np.exp(margins))[::-1])[::-1]
    ended = np.bincount(places, events)
    return float(ended @ np.log(at_risk) - xlogy(ended, ended).sum() - events @ margins) / len(
        times
    )


def _half_deviances(loss: str, y: Array, margins: Array, parameter: float) -> Array:
    if loss == "binomial":
        return np.asarray(
            np.logaddexp(0, margins) - y * margins + xlogy(y, y) + xlogy(1 - y, 1 - y)
        )
    means = np.exp(margins)
    if loss == "gamma":
        return np.asarray(y / means - 1 - np.log(y / means))
    if loss == "tweedie":
        a, b = 2 - parameter, parameter - 1
        return np.asarray(means**a / a + y / means**b / b - y**a / (a * b))
    size = parameter
    return np.asarray(xlogy(y, y / means) - xlogy(y + size, (y + size) / (means + size)))


def losses(loss: str, labels: Array, margins: Array, parameter: float = math.nan) -> Array:
    """Each row's loss, from one line of margins for each output."""
    if loss == "logistic":
        return np.asarray(np.logaddexp(0, -labels * margins))
    if loss == "squared":
        return np.asarray((margins - labels) ** 2 / 2)
    if loss == "poisson":
        return np.asarray(np.exp(margins) - labels * margins + xlogy(labels, labels) - labels)
    if loss != "multinomial":
        return _half_deviances(loss, labels, margins, parameter)
    classes = np.unique(labels, return_inverse=True)[1]
    return np.atleast_2d(logsumexp(margins, axis=0) - margins[classes, np.arange(len(labels))])


def _more_fields(words: str | None) -> dict[str, Any]:
    kinds: dict[str, Any] = {"groups": str, "group_classes": lambda text: text == "1"}
    pairs = (word.split("=") for word in (words or "").split())
    return {name: kinds.get(name, float)(text) for name, text in pairs}


def select(suites: Sequence[str], patterns: list[str]) -> list[Case]:
    """The suites' cases whose names match any of the shell patterns; with none, all of them."""
    lines = Path(__file__).with_name("cases.tsv").read_text().splitlines()
    table = csv.DictReader((line for line in lines if not line.startswith("#")), delimiter="\t")
    cases = [
        Case(
            suite=row["suite"],
            name=row["name"],
            data_name=row["data"],
            loss=row["loss"],
            l2=float(row["l2"]),
            l1=float(row["l1"]),
            intercept=row["intercept"] == "1",
            optimum=None if row["optimum"] == "-" else float(row["optimum"]),
            cap=float(row["cap"]),
            **_more_fields(row["more"]),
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
