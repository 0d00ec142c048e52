"""The right answer to a fit, found without the library and kept on disk."""

import hashlib
import pickle
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ..datasets import Array, scratch
from . import newton, separation
from .design import Basis, Design
from .exact import EPSILON, WIDE_EPSILON, Wide
from .losses import LOSSES, PLAIN, Adjusted, Extras, stacked_root
from .penalty import Penalty

# Raise this when a change could alter an answer: it is part of the name of each saved one.
VERSION = 2
# A margin's rounding error in doubles, in units of epsilon times the sum of its terms' sizes:
# the most that a sum of 64 terms can have.
MARGIN_ROUNDING = 32
EDGE = 1e-9  # A margin this near to the end of a loss's piece, relative to its size, is on it.


@dataclass(frozen=True)
class Optimum:
    coefficients: Array
    value: Wide
    error: float


@dataclass(frozen=True)
class Answer:
    """With neither an optimum nor a `doubt`, it is proved that there is no minimum.

    A doubt may come with the best point that was `reached`.
    """

    optimum: Optimum | None = None
    doubt: str = ""
    reached: Optimum | None = None


class Oracle:
    """For one matrix, its labels and a loss."""

    aim = newton.EXACT

    def __init__(
        self,
        matrix: Array,
        labels: Array,
        loss: str,
        extras: Extras = PLAIN,
        intercept: bool = True,
    ) -> None:
        self.loss = LOSSES[loss](labels, extras)
        if extras.weights is not None or extras.offsets is not None:
            self.loss = Adjusted(self.loss)
        # A loss that ignores the intercept still has the column, with which to centre the others.
        self.design = Design(matrix, extras.weights, intercept or not self.loss.has_intercept)
        self._key = f"{VERSION} {loss}".encode() + matrix.tobytes() + labels.tobytes()
        self._minima: dict[bytes, bool | None] = {}

    @cached_property
    def _file(self) -> Path:
        return scratch() / "oracle" / f"{hashlib.sha256(self._key).hexdigest()[:24]}.pickle"

    @cached_property
    def _known(self) -> list[tuple[Penalty, Answer]]:
        return list(pickle.loads(self._file.read_bytes())) if self._file.exists() else []

    @cached_property
    def condition_numbers(self) -> tuple[float, float]:
        return self.design.condition_numbers()

    def objective(self, penalty: Penalty, coefficients: Array) -> tuple[Wide, float]:
        """F from exact margins, and a bound on the rounding of what follows them."""
        z = self.design.exact.times(coefficients)
        value = self.loss.values(z).mean() + penalty.value(self.design, coefficients)
        felt = np.abs(self.loss.slopes(z) * z).sum() / len(z)
        return value, float(4 * WIDE_EPSILON * (value + felt) + self.loss.least_error)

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
        """solve(), kept on disk. Only for plain rows, an intercept and a penalty without arrays."""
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

    def has_minimum(self, penalty: Penalty) -> bool | None:
        """None if neither answer is proved."""
        is_unpenalised = sum(penalty.factors(self.design)) == 0
        falls, rises = (is_unpenalised & np.isinf(side) for side in penalty.limits(self.design))
        # The labels are never all alike, so they always hold the intercept.
        if not (falls | rises)[1:].any():
            return True
        key = falls.tobytes() + rises.tobytes()
        if key not in self._minima:
            cone, signs = self.loss.cone(), rises.astype(int) - falls
            self._minima[key] = cone is None or separation.has_minimum(
                cone, self.design, falls & rises, signs
            )
        return self._minima[key]

    def solve(self, penalty: Penalty, hint: Array | None) -> Answer:
        """The `hint` is only a start that saves steps: an optimum passes the same test from any."""
        if (has_minimum := self.has_minimum(penalty)) is None:
            return Answer(doubt="neither separation nor its absence could be proved")
        if not has_minimum:
            return Answer()
        basis, problem = self.problem(penalty)
        lower, upper = penalty.limits(self.design)
        nearest_zero = np.clip(0, lower, upper)[:, None] + np.zeros(self.loss.outputs)
        nearest_zero[0] = -self.design.means @ nearest_zero
        starts = [self.coordinates(basis, problem, nearest_zero)]
        if hint is not None:
            near = self.coordinates(basis, problem, hint)
            if problem.value(near) < problem.value(starts[0]):
                starts.insert(0, near)
        ends = []
        for start in starts:
            minimum = newton.minimise(problem, start, self.aim)
            ends.append(Optimum(basis.transform @ minimum.point, minimum.value, minimum.error))
            if minimum.is_settled:
                return Answer(ends[-1])
        best = min(ends, key=lambda end: float(end.value))
        doubt = f"Newton's method did not settle; it reached {best.value:.17g}"
        return Answer(doubt=doubt, reached=best)

    def problem(self, penalty: Penalty) -> tuple[Basis, newton.Problem]:
        """The fit, in well-conditioned coordinates."""
        design, outputs = self.design, self.loss.outputs
        (l1, l2), (lower, upper) = penalty.factors(design), penalty.limits(design)
        is_held = (l1 + l2 > 0) | np.isfinite(lower) | np.isfinite(upper)
        basis = design.basis(~is_held, is_held)
        sources, scales = basis.sources, basis.scales[:, None] * np.ones(outputs)
        alone, groups = penalty.norms(design, outputs)
        is_free = np.repeat(~design.is_idle[sources, None], outputs, axis=1)
        if outputs > 1:  # Where nothing tells the classes' common shift, fix it.
            is_free[: basis.free, 0] = False
        is_free[sources == 0] &= self.loss.has_intercept
        return basis, newton.Problem(
            self.loss,
            basis.columns,
            alone[sources] * scales,
            l2[sources, None] * scales**2,
            is_free,
            lower[sources, None] / scales,
            upper[sources, None] / scales,
            (groups[:, sources] * scales).reshape(len(groups), scales.size),
        )

    def coordinates(self, basis: Basis, problem: newton.Problem, coefficients: Array) -> Array:
        """The same margins as a point of `problem`, with what that fixes as near 0 as it may be."""
        point = coefficients[basis.sources] / basis.scales[:, None]
        z = self.design.columns @ coefficients
        free = basis.columns[:, : basis.free].T @ z / len(z)
        point[: basis.free] = free - free[:, :1] * (self.loss.outputs > 1)
        return np.asarray(np.clip(point * problem.is_free, problem.lower, problem.upper))
