"""The losses of docs/models.md in extended precision. A new one is a class and a line in LOSSES.

Margins `z` have one row for each row of the data and one column for each output.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..datasets import Array
from .exact import Wide

LabelKind = Literal["real", "count", "positive", "proportion", "binary", "classes"]


@dataclass(frozen=True)
class Cone:
    """The changes of the margins under which no row's loss ever rises.

    Constraint c is `weights[c] . change[rows[c]] >= 0`, or `= 0` where `is_equality[c]`. There is
    no minimum if a change satisfies them all and one of them strictly. With `others`, the
    change is measured from that of those rows.
    """

    rows: Array
    weights: Array
    is_equality: Array
    others: Array | None = None


def stacked_root(columns: Array, roots: Array) -> Array:
    """Loss.hessian_root() from its curvature_roots()."""
    rows = columns.astype(float)[:, None, :, None] * roots.astype(float)[:, :, None, :]
    stacked = rows.reshape(len(columns) * roots.shape[1], -1)
    return np.asarray(np.linalg.qr(stacked, "r") / np.sqrt(len(columns)))


def _count_deviance(count: Array, log_mean: Array) -> Array:
    log_ratio = log_mean - np.log(np.where(count > 0, count, 1))
    return np.where(count > 0, count * (np.expm1(log_ratio) - log_ratio), np.exp(log_mean))


class Loss(ABC):
    label_kind: LabelKind
    outputs = 1
    has_intercept = True

    def __init__(self, labels: Array) -> None:
        self.y = labels.astype(Wide)[:, None]

    @abstractmethod
    def values(self, z: Array) -> Array:
        """Each row's loss."""

    @abstractmethod
    def slopes(self, z: Array) -> Array:
        """The derivatives in the margins."""

    @abstractmethod
    def curvature_roots(self, z: Array) -> Array:
        """For each row a matrix B, of outputs x outputs, such that B'B is its second derivative."""

    def hessian_root(self, columns: Array, z: Array) -> Array:
        """A matrix R such that R'R is the Hessian of the mean loss in the columns' coefficients."""
        return stacked_root(columns, self.curvature_roots(z))

    def cone(self) -> Cone | None:
        """None if the loss attains its minimum on any data."""
        return None


class Squared(Loss):
    label_kind = "real"

    def values(self, z: Array) -> Array:
        return np.asarray((z - self.y) ** 2 / 2)

    def slopes(self, z: Array) -> Array:
        return np.asarray(z - self.y)

    def curvature_roots(self, z: Array) -> Array:
        return np.ones_like(z)[:, None]


class Huber(Loss):
    """At the default huber_delta of 1."""

    label_kind = "real"

    def values(self, z: Array) -> Array:
        size = np.abs(z - self.y)
        return np.where(size <= 1, size**2 / 2, size - 0.5)

    def slopes(self, z: Array) -> Array:
        return np.asarray(np.clip(z - self.y, -1, 1))

    def curvature_roots(self, z: Array) -> Array:
        return np.asarray(np.abs(z - self.y) <= 1, Wide)[:, None]


class SquaredHinge(Loss):
    label_kind = "binary"

    def values(self, z: Array) -> Array:
        return np.asarray(np.maximum(1 - self.y * z, 0) ** 2)

    def slopes(self, z: Array) -> Array:
        return np.asarray(-2 * self.y * np.maximum(1 - self.y * z, 0))

    def curvature_roots(self, z: Array) -> Array:
        return np.asarray(np.sqrt(2) * (self.y * z <= 1))[:, None]


class Logistic(Loss):
    label_kind = "binary"

    def values(self, z: Array) -> Array:
        return np.asarray(np.logaddexp(0, -self.y * z))

    def slopes(self, z: Array) -> Array:
        return np.asarray(-self.y / (1 + np.exp(self.y * z)))

    def curvature_roots(self, z: Array) -> Array:
        return np.asarray(0.5 / np.cosh(z / 2))[:, None]

    def cone(self) -> Cone:
        return Cone(np.arange(len(self.y)), self.y.astype(int), np.zeros(len(self.y), bool))


class Poisson(Loss):
    label_kind = "count"

    def values(self, z: Array) -> Array:
        return _count_deviance(self.y, z)

    def slopes(self, z: Array) -> Array:
        return np.asarray(np.exp(z) - self.y)

    def curvature_roots(self, z: Array) -> Array:
        return np.asarray(np.exp(z / 2))[:, None]

    def cone(self) -> Cone:
        return Cone(np.arange(len(self.y)), np.full(self.y.shape, -1), self.y[:, 0] > 0)


class Tweedie(Poisson):
    """At the default tweedie_power of 1.5. Its zeros separate as Poisson's do."""

    def values(self, z: Array) -> Array:
        return np.asarray(2 * (np.exp(z / 4) - np.sqrt(self.y) * np.exp(-z / 4)) ** 2)

    def slopes(self, z: Array) -> Array:
        return np.asarray(np.exp(z / 2) - self.y * np.exp(-z / 2))

    def curvature_roots(self, z: Array) -> Array:
        return np.asarray(np.sqrt((np.exp(z / 2) + self.y * np.exp(-z / 2)) / 2))[:, None]


class Gamma(Loss):
    label_kind = "positive"

    def values(self, z: Array) -> Array:
        return _count_deviance(np.ones_like(z), np.log(self.y) - z)

    def slopes(self, z: Array) -> Array:
        return np.asarray(1 - self.y * np.exp(-z))

    def curvature_roots(self, z: Array) -> Array:
        return np.asarray(np.sqrt(self.y) * np.exp(-z / 2))[:, None]


class Binomial(Loss):
    label_kind: LabelKind = "proportion"

    @property
    def failures(self) -> Array:
        return 1 - self.y

    def values(self, z: Array) -> Array:
        log_trials = np.log(self.y + self.failures)
        successes = _count_deviance(self.y, log_trials - np.logaddexp(0, -z))
        return successes + _count_deviance(self.failures, log_trials - np.logaddexp(0, z))

    def slopes(self, z: Array) -> Array:
        return np.asarray(self.failures / (1 + np.exp(-z)) - self.y / (1 + np.exp(z)))

    def curvature_roots(self, z: Array) -> Array:
        return np.asarray(np.sqrt(self.y + self.failures) / 2 / np.cosh(z / 2))[:, None]

    def cone(self) -> Cone:
        is_inside = (self.y > 0) & (self.failures > 0)
        return Cone(np.arange(len(self.y)), np.where(self.y > 0, 1, -1), is_inside[:, 0])


class NegativeBinomial(Binomial):
    """At the default nb_size of 1, where it is the binomial loss of y successes and one failure."""

    label_kind = "count"

    @property
    def failures(self) -> Array:
        return np.ones_like(self.y)


class Cox(Loss):
    """With Efron's ties and no censoring, so that each row is an event and has one term."""

    label_kind = "count"
    has_intercept = False

    def __init__(self, labels: Array) -> None:
        super().__init__(labels)
        _, self._times, counts = np.unique(-labels, return_inverse=True, return_counts=True)
        self._order = np.argsort(self._times, kind="stable")  # The latest first.
        self._starts = np.cumsum(counts) - counts
        self._left = np.argsort(self._order) - self._starts[self._times] + 1
        self._shares = (self._left / counts[self._times].astype(Wide))[:, None]

    def _by_time(self, values: Array) -> Array:
        return np.add.reduceat(values[self._order], self._starts)

    def _sums(self, values: Array) -> Array:
        """Over each term's risk set."""
        tied = self._by_time(values)
        later = np.vstack([0 * tied[:1], np.cumsum(tied[:-1], axis=0)])
        return np.asarray(later[self._times] + self._shares * tied[self._times])

    def _masses(self, z: Array) -> Array:
        """Each row's probabilities, summed over the terms."""
        risks = np.exp(z - z.max())
        inverses = 1 / self._sums(risks)
        hazards = self._by_time(inverses)
        earlier = np.vstack([np.cumsum(hazards[:0:-1], axis=0)[::-1], 0 * hazards[:1]])
        return np.asarray(risks * (earlier + self._by_time(self._shares * inverses))[self._times])

    def values(self, z: Array) -> Array:
        risks = np.exp(z - z.max())
        return np.asarray(np.log(self._sums(risks) / (self._left[:, None] * risks)))

    def slopes(self, z: Array) -> Array:
        return self._masses(z) - 1

    def curvature_roots(self, z: Array) -> Array:
        """Of a diagonal bound, since the rows are coupled."""
        return np.asarray(np.sqrt(self._masses(z)))[:, None]

    def hessian_root(self, columns: Array, z: Array) -> Array:
        risks = np.exp(z - z.max())
        means = self._sums(risks * columns) / self._sums(risks)
        hessian = (columns.T @ (self._masses(z) * columns) - means.T @ means) / len(z)
        sizes, directions = np.linalg.eigh(hessian.astype(float))
        return np.asarray(np.sqrt(np.abs(sizes))[:, None] * directions.T)

    def cone(self) -> Cone:
        rows, others = self._order[1:], self._order[:-1]
        is_tied = self._times[rows] == self._times[others]
        return Cone(rows, np.ones((len(rows), 1), int), is_tied, others)


class Multinomial(Loss):
    """A probability near 1 is never subtracted from 1: the others' sum stands for that."""

    label_kind = "classes"

    def __init__(self, labels: Array) -> None:
        super().__init__(labels)
        self.outputs = int(labels.max()) + 1
        self._is_own = labels[:, None] == np.arange(self.outputs)
        self._is_other = 1 - np.eye(self.outputs, dtype=Wide)

    def _probabilities(self, z: Array) -> Array:
        odds = np.exp(z - z.max(axis=1, keepdims=True))
        return np.asarray(odds / odds.sum(axis=1, keepdims=True))

    def values(self, z: Array) -> Array:
        return np.asarray(np.logaddexp.reduce(z - z[self._is_own][:, None], axis=1))

    def slopes(self, z: Array) -> Array:
        others = np.where(self._is_own, 0, self._probabilities(z))
        return np.where(self._is_own, -others.sum(axis=1, keepdims=True), others)

    def curvature_roots(self, z: Array) -> Array:
        p = self._probabilities(z)
        centred = np.where(self._is_other, -p[:, None, :], (p @ self._is_other)[:, None, :])
        return np.asarray(np.sqrt(p)[:, :, None] * centred)

    def cone(self) -> Cone:
        rows, others = np.nonzero(~self._is_own)
        weights = self._is_own[rows] - np.eye(self.outputs, dtype=int)[others]
        return Cone(rows, weights, np.zeros(len(rows), bool))


LOSSES: dict[str, type[Loss]] = {
    "logistic": Logistic,
    "squared_hinge": SquaredHinge,
    "squared": Squared,
    "huber": Huber,
    "poisson": Poisson,
    "multinomial": Multinomial,
    "binomial": Binomial,
    "gamma": Gamma,
    "tweedie": Tweedie,
    "negative_binomial": NegativeBinomial,
    "cox": Cox,
}
