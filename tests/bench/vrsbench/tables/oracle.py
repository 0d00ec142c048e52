"""The right answer to a fit, found without the library and kept on disk."""

import hashlib
import pickle
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..datasets import Array, scratch
from . import newton, separation
from .design import Basis, Design
from .exact import EPSILON, WIDE_EPSILON, Wide
from .losses import LOSSES, stacked_root

# Raise this when a change could alter an answer: it is part of the name of each saved one.
VERSION = 1
# A path's penalties move with the library's rounding. Within this distance a saved point serves,
# since its excess grows with the square.
SAME_PENALTY = 1e-9
# A margin's rounding error in doubles, in units of epsilon times the sum of its terms' sizes:
# the most that a sum of 64 terms can have.
MARGIN_ROUNDING = 32
EDGE = 1e-9  # A margin this near to the end of a loss's piece, relative to its size, is on it.


@dataclass(frozen=True)
class Penalty:
    l1: float
    l2: float
    standardize: bool

    @property
    def is_zero(self) -> bool:
        return self.l1 == 0 and self.l2 == 0

    def factors(self, design: Design) -> tuple[Array, Array]:
        """Each coefficient's l1 and l2, as columns."""
        scales = (
            design.deviations if self.standardize else np.append(0, np.ones(len(design.sizes) - 1))
        )
        scales = scales.astype(Wide)[:, None]
        return self.l1 * scales, self.l2 * scales**2

    def value(self, design: Design, coefficients: Array) -> Wide:
        l1, l2 = self.factors(design)
        return Wide((l1 * np.abs(coefficients) + l2 / 2 * coefficients * coefficients).sum())

    def is_near(self, other: "Penalty") -> bool:
        mine, theirs = (self.l1, self.l2), (other.l1, other.l2)
        same_scales = self.standardize == other.standardize or self.is_zero
        return same_scales and np.allclose(mine, theirs, rtol=SAME_PENALTY, atol=0)


@dataclass(frozen=True)
class Optimum:
    coefficients: Array
    value: Wide
    error: float


@dataclass(frozen=True)
class Answer:
    """With neither an optimum nor a `doubt`, it is proved that there is no minimum."""

    optimum: Optimum | None = None
    doubt: str = ""


class Oracle:
    """For one matrix, its labels and a loss."""

    def __init__(self, matrix: Array, labels: Array, loss: str) -> None:
        self.design, self.loss = Design(matrix), LOSSES[loss](labels)
        key = hashlib.sha256(f"{VERSION} {loss}".encode() + matrix.tobytes() + labels.tobytes())
        self._file = scratch() / "oracle" / f"{key.hexdigest()[:24]}.pickle"
        self._known: list[tuple[Penalty, Answer]] = (
            pickle.loads(self._file.read_bytes()) if self._file.exists() else []
        )

    @cached_property
    def condition_numbers(self) -> tuple[float, float]:
        return self.design.condition_numbers()

    def objective(self, penalty: Penalty, coefficients: Array) -> tuple[Wide, float]:
        """F from exact margins, and a bound on the rounding of what follows them."""
        z = self.design.exact.times(coefficients)
        value = self.loss.values(z).mean() + penalty.value(self.design, coefficients)
        felt = np.abs(self.loss.slopes(z) * z).sum() / len(z)
        return value, float(4 * WIDE_EPSILON * (value + felt))

    def zero_below(self, optimum: Optimum) -> float:
        """An F this small is the rounding error of the optimum's margins, and counts as 0."""
        columns, coefficients = self.design.columns, optimum.coefficients
        rounding = MARGIN_ROUNDING * EPSILON * (np.abs(columns) @ np.abs(coefficients))
        curvatures = (self.loss.curvature_roots(columns @ coefficients) ** 2).sum(axis=1)
        return float((np.maximum(curvatures, 1) * rounding**2 / 2).mean())

    def curvature_condition(self, optimum: Optimum) -> float:
        """Of the loss's Hessian on an orthonormal design; huge where the optimum is not unique.

        A row at the edge of a loss's curved piece is free to leave it, and so does not count.
        """
        design, loss = self.design, self.loss
        z = design.columns @ optimum.coefficients
        nudge = EDGE * (1 + np.abs(z))
        below, above = (loss.curvature_roots(z + step) for step in (-nudge, nudge))
        roots = np.where(np.abs(below) < np.abs(above), below, above)
        columns = design.columns @ design.span.transform
        root = stacked_root(columns, roots) if loss.has_intercept else loss.hessian_root(columns, z)
        sizes = np.linalg.svd(root, compute_uv=False)
        # Adding to all classes alike does nothing.
        rank = len(design.span.kept) * max(loss.outputs - 1, 1) - (not loss.has_intercept)
        return float((sizes[0] / sizes[rank - 1]) ** 2) if sizes[0] > 0 else np.inf

    def answer(self, penalty: Penalty, hint: Array | None) -> Answer:
        """The `hint` is only a start that saves steps: an optimum passes the same test from any."""
        for known, answer in self._known:
            if known.is_near(penalty):
                return self._moved(answer, known, penalty)
        answer = self.solve(penalty, hint)
        self._known.append((penalty, answer))
        self._file.parent.mkdir(exist_ok=True)
        partial = self._file.with_suffix(".partial")
        partial.write_bytes(pickle.dumps(self._known))
        partial.replace(self._file)
        return answer

    def _moved(self, answer: Answer, old: Penalty, new: Penalty) -> Answer:
        if (optimum := answer.optimum) is None:
            return answer
        before, after = (p.value(self.design, optimum.coefficients) for p in (old, new))
        return Answer(replace(optimum, value=optimum.value + (after - before)))

    def solve(self, penalty: Penalty, hint: Array | None) -> Answer:
        # With a penalty only the intercept is free, and the labels always hold that.
        if penalty.is_zero and (cone := self.loss.cone()) is not None:
            has_minimum = separation.has_minimum(cone, self.design)
            if has_minimum is None:
                return Answer(doubt="neither separation nor its absence could be proved")
            if not has_minimum:
                return Answer()
        basis = self.design.orthonormal if penalty.is_zero else self.design.centred
        problem = self._problem(penalty, basis)
        starts = [np.zeros_like(problem.l1)]
        if hint is not None:
            near = self._coordinates(penalty, basis, hint)
            near -= near[:, :1] * ~problem.is_free[:, :1]
            if problem.value(near) < problem.value(starts[0]):
                starts.insert(0, near)
        for start in starts:
            minimum = newton.minimise(problem, start)
            if minimum.is_settled:
                coefficients = basis.transform @ minimum.point
                return Answer(Optimum(coefficients, minimum.value, minimum.error))
        return Answer(doubt=f"Newton's method did not settle; it reached {minimum.value:.17g}")

    def _problem(self, penalty: Penalty, basis: Basis) -> newton.Problem:
        shape = (basis.columns.shape[1], self.loss.outputs)
        l1, l2 = penalty.factors(self.design)
        # A penalised column feeds one coordinate of the centred basis.
        l1 = np.broadcast_to(np.abs(basis.transform.T) @ l1, shape)
        l2 = np.broadcast_to(basis.transform.T**2 @ l2, shape)
        is_free = np.ones(shape, bool)
        if self.loss.outputs > 1:  # Where no penalty tells the classes' common shift, fix it.
            is_free[:, 0] = (l1[:, 0] > 0) | (l2[:, 0] > 0)
        is_free[0] &= self.loss.has_intercept
        return newton.Problem(self.loss, basis.columns, l1, l2, is_free)

    def _coordinates(self, penalty: Penalty, basis: Basis, coefficients: Array) -> Array:
        z = self.design.exact.times(coefficients)
        if penalty.is_zero:
            return np.asarray(basis.columns.T @ z / len(z))
        varying = self.design.varying
        point = coefficients[varying] / np.diag(basis.transform[varying])[:, None]
        point[0] = z.mean(axis=0)
        return np.asarray(point)
