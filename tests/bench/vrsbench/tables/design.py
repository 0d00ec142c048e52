"""A matrix with its column of ones, and better-conditioned coordinates for it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..datasets import Array
from .exact import Exact, Wide

# A column is aliased if the earlier ones reproduce it to the first share of its own size, or to
# the second of the largest term involved: a small difference carries its large terms' rounding.
ALIASED_BELOW, ROUNDING_OF_TERMS = 1e-13, 1e-14
# A term this far below the largest is no part of an alias.
NEGLIGIBLE_TERM = 1e-11


@dataclass(frozen=True)
class Basis:
    """`columns` is the design times `transform`, and each has a mean square near 1, or is 0.

    Coordinate k stands for column `sources[k]`. The first `free` are orthonormal. Each of the rest
    is its column's coefficient times a power of two, so a penalty or a limit stays separable.
    """

    columns: Array
    transform: Array
    sources: Array
    free: int

    @property
    def scales(self) -> Array:
        return np.asarray(self.transform[self.sources, np.arange(len(self.sources))])


@dataclass(frozen=True)
class Span:
    """`kept` columns span the design. Those in no alias have `identified` coefficients."""

    transform: Array  # Makes the design orthonormal.
    kept: list[int]
    identified: Array
    aliases: Array  # A column for each change of the coefficients that moves no margin.


def _root_mean_square(values: Array) -> Array:
    return np.asarray(np.sqrt((values**2).mean(axis=0)))


class Design:
    """Column 0 is the intercept's, so row 0 of any coefficients holds the intercepts.

    Without an intercept that column is 0. Only the means and deviations are weighted.
    """

    def __init__(self, matrix: Array, weights: Array | None = None, intercept: bool = True) -> None:
        self.columns = np.column_stack([np.full(len(matrix), intercept), matrix]).astype(Wide)
        self.sizes = _root_mean_square(self.columns)
        self.is_constant = (self.columns == self.columns[0]).all(axis=0)
        # Columns of which the data says nothing.
        self.is_idle = self.is_constant & (intercept | (self.sizes == 0))
        self.is_idle[0] = not intercept
        means = np.average(self.columns, 0, weights)
        self.means = np.where(self.is_constant, self.columns[0], means)
        self.deviations = np.sqrt(np.average((self.columns - self.means) ** 2, 0, weights))
        self._bases: dict[bytes, Basis] = {}

    @cached_property
    def exact(self) -> Exact:
        return Exact.of(self.columns)

    def _residual(self, index: int, basis: Array, transform: Array) -> tuple[Array, Array, Wide]:
        """What `basis` leaves of a column, its recipe and its size, which is 0 for an alias."""
        residual, recipe = self.columns[:, index], np.zeros_like(self.sizes)
        recipe[index] = 1
        for _ in range(2):
            overlap = residual @ basis / len(basis)
            residual, recipe = residual - basis @ overlap, recipe - transform @ overlap
        size, terms = Wide(np.sqrt(residual @ residual / len(basis))), np.abs(recipe) * self.sizes
        if size <= max(ALIASED_BELOW * self.sizes[index], ROUNDING_OF_TERMS * terms.max()):
            recipe[terms <= NEGLIGIBLE_TERM * terms.max()] = 0
            recipe[index], size = 1, Wide(0)
        return residual, recipe, size

    def span_of(self, is_chosen: Array) -> Span:
        """Gram-Schmidt, applied twice."""
        rows, cols = self.columns.shape
        basis, transform = np.empty((rows, 0), Wide), np.empty((cols, 0), Wide)
        kept, aliases = [], np.empty((cols, 0), Wide)
        for index in np.flatnonzero(is_chosen).tolist():
            residual, recipe, size = self._residual(index, basis, transform)
            if size == 0:
                aliases = np.column_stack([aliases, recipe])
                continue
            kept.append(index)
            basis = np.column_stack([basis, residual / size])
            transform = np.column_stack([transform, recipe / size])
        return Span(transform, kept, np.asarray(~aliases.any(axis=1)), aliases)

    @cached_property
    def span(self) -> Span:
        return self.span_of(np.ones(len(self.sizes), bool))

    def basis(self, is_free: Array, is_held: Array) -> Basis:
        """The span of the free columns, and then what that leaves of each held one."""
        key = is_free.tobytes() + is_held.tobytes()
        if key not in self._bases:
            self._bases[key] = self._basis(is_free, is_held)
        return self._bases[key]

    def _basis(self, is_free: Array, is_held: Array) -> Basis:
        span, held = self.span_of(is_free), np.flatnonzero(is_held)
        rough = self.columns @ span.transform
        recipes, is_used = [span.transform], [True] * len(span.kept)
        for index in held.tolist():
            _, recipe, size = self._residual(index, rough, span.transform)
            recipes.append(np.ldexp(recipe, -np.frexp(size or self.deviations[index])[1]))
            is_used.append(bool(size))
        transform = np.column_stack(recipes)
        # The product is exact, so the span is the design's however badly that is conditioned.
        # Merely to centre a column needs no such care.
        columns = self.exact.times(transform) if is_free[1:].any() else self.columns @ transform
        sources = np.append(span.kept, held).astype(int)
        return Basis(columns * is_used, transform, sources, len(span.kept))

    def condition_numbers(self) -> tuple[float, float]:
        """Of the kept columns at unit length: as they are, and after centring."""
        kept = self.span.kept
        raw = self.columns[:, kept] / self.sizes[kept]
        centred = (self.columns - np.append(0, self.means[1:]))[:, kept]
        centred = centred / _root_mean_square(centred)
        first, second = (float(np.linalg.cond(m.astype(float))) for m in (raw, centred))
        return first, second
