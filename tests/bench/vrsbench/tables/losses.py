"""The losses of docs/reference/models.md in extended precision.

A new one is a class and a line in LOSSES.
Margins `z` have one row for each row of the data and one column for each output.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from ..datasets import Array
from .exact import WIDE_EPSILON, Wide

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


@dataclass(frozen=True, eq=False)
class Extras:
    """What a loss may have beside its labels. Weights are positive."""

    weights: Array | None = None
    offsets: Array | None = None
    events: Array | None = None
    strata: Array | None = None
    huber_delta: float = 1
    tweedie_power: float = 1.5
    nb_size: float = 1
    ties: str = "efron"


PLAIN = Extras()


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
    least_error = 0.0  # Of the mean loss, however small that is.
    weighs_rows = False  # Otherwise Adjusted applies the weights.

    def __init__(self, labels: Array, extras: Extras = PLAIN) -> None:
        self.y, self.extras = labels.astype(Wide)[:, None], extras
        weights = np.ones_like(self.y) if extras.weights is None else extras.weights[:, None]
        self.weights = weights / weights.astype(Wide).mean()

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
    label_kind = "real"

    def values(self, z: Array) -> Array:
        size, delta = np.abs(z - self.y), self.extras.huber_delta
        return np.where(size <= delta, size**2 / 2, delta * (size - delta / 2))

    def slopes(self, z: Array) -> Array:
        return np.asarray(np.clip(z - self.y, -self.extras.huber_delta, self.extras.huber_delta))

    def curvature_roots(self, z: Array) -> Array:
        return np.asarray(np.abs(z - self.y) <= self.extras.huber_delta, Wide)[:, None]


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
    """For a power strictly between 1 and 2. Its zeros separate as Poisson's do."""

    @property
    def _rates(self) -> tuple[Wide, Wide]:
        power = Wide(self.extras.tweedie_power)
        return 2 - power, 1 - power

    def values(self, z: Array) -> Array:
        up, down = self._rates
        log_ratio = z - np.log(np.where(self.y > 0, self.y, 1))
        positive = self.y**up * (np.expm1(up * log_ratio) / up - np.expm1(down * log_ratio) / down)
        return np.where(self.y > 0, positive, np.exp(up * z) / up)

    def slopes(self, z: Array) -> Array:
        up, down = self._rates
        return np.asarray(np.exp(up * z) - np.where(self.y > 0, self.y * np.exp(down * z), 0))

    def curvature_roots(self, z: Array) -> Array:
        up, down = self._rates
        falling = np.where(self.y > 0, self.y * np.exp(down * z), 0)
        return np.asarray(np.sqrt(up * np.exp(up * z) - down * falling))[:, None]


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
    """The binomial loss of y successes and nb_size failures, at the margin less log(nb_size)."""

    label_kind = "count"

    @property
    def failures(self) -> Array:
        return np.full_like(self.y, self.extras.nb_size)

    def values(self, z: Array) -> Array:
        return super().values(z - np.log(Wide(self.extras.nb_size)))

    def slopes(self, z: Array) -> Array:
        return super().slopes(z - np.log(Wide(self.extras.nb_size)))

    def curvature_roots(self, z: Array) -> Array:
        return super().curvature_roots(z - np.log(Wide(self.extras.nb_size)))


class Cox(Loss):
    """As in docs/internals/cox.md. Each event has one term, and a block is a time of a stratum."""

    label_kind = "count"
    has_intercept = False
    least_error = 8 * WIDE_EPSILON  # The terms are logarithms of ratios that may be near 1.
    weighs_rows = True

    def __init__(self, labels: Array, extras: Extras = PLAIN) -> None:
        super().__init__(labels, extras)
        strata = np.zeros(len(labels)) if extras.strata is None else extras.strata
        is_event = np.ones(len(labels), bool) if extras.events is None else extras.events > 0
        self._order = order = np.lexsort((~is_event, -labels, strata))  # The latest first.
        opens_stratum = np.diff(strata[order], prepend=-1) != 0
        opens_block = opens_stratum | (np.diff(labels[order], prepend=-1) != 0)
        self._starts, places = np.flatnonzero(opens_block), np.argsort(order)
        self._blocks = (np.cumsum(opens_block) - 1)[places]
        edges = [*np.flatnonzero(opens_stratum[self._starts]), len(self._starts)]
        self._strata = [slice(*ends) for ends in pairwise(edges)]
        self._is_event = is_event[:, None]
        counts = np.maximum(self._by_block(self._is_event.astype(Wide))[self._blocks], 1)
        self._own = self.weights * self._is_event
        tied = self._by_block(self._own)[self._blocks]
        ranks = (places - self._starts[self._blocks] + 1)[:, None]
        self._shares = np.where(self._is_event & (extras.ties == "efron"), ranks / counts, 1)
        self._term_weights = self._is_event * tied / counts
        self._least_sums = np.where(self._is_event, self._shares * tied, 1)

    def _by_block(self, values: Array) -> Array:
        return np.add.reduceat(values[self._order], self._starts)

    def _before(self, by_block: Array, step: int) -> Array:
        """Sums over the stratum's later blocks, or with a `step` of -1 its earlier ones."""
        sums = np.zeros_like(by_block)
        for stratum in self._strata:
            sums[stratum][::step][1:] = np.cumsum(by_block[stratum][::step][:-1], axis=0)
        return sums

    def _sums(self, values: Array) -> Array:
        """Over each term's risk set."""
        tied, censored = (self._by_block(values * m) for m in (self._is_event, ~self._is_event))
        others = self._before(tied + censored, 1) + censored
        return np.asarray(others[self._blocks] + self._shares * tied[self._blocks])

    def _masses(self, z: Array) -> Array:
        """Each row's probabilities, summed over the terms by their weights."""
        risks = self.weights * np.exp(z - z.max())
        steps = np.where(self._is_event, self._term_weights / self._sums(risks), 0)
        hazards, shared = self._by_block(steps), self._by_block(self._shares * steps)
        own = np.where(self._is_event, shared[self._blocks], hazards[self._blocks])
        return np.asarray(risks * (self._before(hazards, -1)[self._blocks] + own))

    def values(self, z: Array) -> Array:
        z = z - z.max()
        odds = np.exp(z)
        logs = np.log(self._sums(self.weights * odds) / (self._least_sums * odds))
        uneven = (self._term_weights - self._own) * z  # Tied events may differ in weight.
        return np.where(self._is_event, self._term_weights * logs + uneven, 0)

    def slopes(self, z: Array) -> Array:
        return np.asarray(self._masses(z) - self._own)

    def curvature_roots(self, z: Array) -> Array:
        """Of a diagonal bound, since the rows are coupled."""
        return np.asarray(np.sqrt(self._masses(z)))[:, None]

    def hessian_root(self, columns: Array, z: Array) -> Array:
        risks = self.weights * np.exp(z - z.max())
        means = np.where(self._is_event, self._sums(risks * columns) / self._sums(risks), 0)
        hessian = columns.T @ (self._masses(z) * columns) - means.T @ (self._term_weights * means)
        sizes, directions = np.linalg.eigh(np.nan_to_num((hessian / len(z)).astype(float)))
        return np.asarray(np.sqrt(np.abs(sizes))[:, None] * directions.T)

    def cone(self) -> Cone:
        """Each row is held below the first event of the last block at which it is at risk."""
        pairs, blocks = [], np.split(self._order, self._starts[1:])
        for stratum in self._strata:
            waiting: list[int] = []
            for block in blocks[stratum]:
                if not self._is_event[block[0], 0]:
                    waiting += list(block)
                    continue
                pairs += [(block[0], row, False) for row in waiting]
                pairs += [(block[0], row, self._is_event[row, 0]) for row in block[1:]]
                waiting = [block[0]]
        rows, others, is_tied = np.array(pairs, int).reshape(-1, 3).T
        return Cone(rows, np.ones((len(rows), 1), int), is_tied > 0, others)


class Multinomial(Loss):
    """A probability near 1 is never subtracted from 1: the others' sum stands for that."""

    label_kind = "classes"

    def __init__(self, labels: Array, extras: Extras = PLAIN) -> None:
        super().__init__(labels, extras)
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


class Adjusted(Loss):
    """Another loss, with its weights and offsets applied."""

    def __init__(self, inner: Loss) -> None:
        super().__init__(inner.y[:, 0], inner.extras)
        self._inner, self.outputs, self.has_intercept = inner, inner.outputs, inner.has_intercept
        self.least_error = inner.least_error
        offsets = inner.extras.offsets
        self._offsets = 0 if offsets is None else offsets.reshape(len(self.y), -1)
        self._factors = np.ones_like(self.y) if inner.weighs_rows else self.weights

    def values(self, z: Array) -> Array:
        values = self._inner.values(z + self._offsets)
        return np.asarray(self._factors * values.reshape(len(z), 1))

    def slopes(self, z: Array) -> Array:
        return np.asarray(self._factors * self._inner.slopes(z + self._offsets))

    def curvature_roots(self, z: Array) -> Array:
        roots = self._inner.curvature_roots(z + self._offsets)
        return np.asarray(np.sqrt(self._factors)[:, None] * roots)

    def hessian_root(self, columns: Array, z: Array) -> Array:
        return self._inner.hessian_root(np.sqrt(self._factors) * columns, z + self._offsets)

    def cone(self) -> Cone | None:
        return self._inner.cone()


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
