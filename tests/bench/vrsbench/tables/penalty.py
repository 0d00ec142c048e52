"""The penalties and limits of docs/reference/models.md."""

from dataclasses import dataclass

import numpy as np

from ..datasets import Array
from .design import Design
from .exact import Wide

# A path's penalties move with the library's rounding. Within this distance a saved point serves,
# since its excess grows with the square.
SAME_PENALTY = 1e-9


@dataclass(frozen=True, eq=False)
class Penalty:
    """The arrays have one entry for each column of the matrix, and so none for the intercept."""

    l1: float
    l2: float
    standardize: bool
    penalty_factors: Array | None = None
    lower: Array | None = None
    upper: Array | None = None
    groups: Array | None = None
    group_classes: bool = False

    @property
    def is_zero(self) -> bool:
        return self.l1 == 0 and self.l2 == 0

    def factors(self, design: Design) -> tuple[Array, Array]:
        """Each column's l1 and l2."""
        given = (
            np.ones(len(design.sizes) - 1) if self.penalty_factors is None else self.penalty_factors
        )
        factors = np.append(0, given).astype(Wide)
        scales = np.where(self.standardize & ~design.is_constant, design.deviations, 1)
        return self.l1 * factors * scales, self.l2 * factors * scales**2

    def limits(self, design: Design) -> tuple[Array, Array]:
        none = np.full(len(design.sizes) - 1, np.inf)
        lower = -none if self.lower is None else self.lower
        upper = none if self.upper is None else self.upper
        return np.append(-np.inf, lower), np.append(np.inf, upper)

    def norms(self, design: Design, outputs: int) -> tuple[Array, Array]:
        """The l1 of each coefficient that stands alone, and the weighted l1 of each group."""
        l1 = np.repeat(self.factors(design)[0][:, None], outputs, axis=1)
        groups = []
        if self.l1 > 0 and (self.groups is not None or self.group_classes):
            homes = np.append(-1, np.arange(len(l1) - 1) if self.groups is None else self.groups)
            classes = np.ones((1, outputs)) if self.group_classes else np.eye(outputs)
            for home in np.unique(homes[l1[:, 0] > 0]):
                weighted = l1 * (homes == home)[:, None] * np.sqrt(Wide((homes == home).sum()))
                groups += [weighted * part for part in classes]
        larger = np.array([g for g in groups if np.count_nonzero(g) > 1], Wide)
        larger = larger.reshape(-1, *l1.shape)
        return l1 * ~larger.any(axis=0), larger

    def value(self, design: Design, coefficients: Array) -> Wide:
        l1, groups = self.norms(design, coefficients.shape[1])
        ridge = self.factors(design)[1][:, None] / 2 * coefficients * coefficients
        norms = np.sqrt(((groups * coefficients) ** 2).sum(axis=(1, 2)))
        return Wide((l1 * np.abs(coefficients) + ridge).sum() + norms.sum())

    def is_near(self, other: "Penalty") -> bool:
        """Of two that have no arrays."""
        mine, theirs = (self.l1, self.l2), (other.l1, other.l2)
        same_scales = self.standardize == other.standardize or self.is_zero
        return same_scales and np.allclose(mine, theirs, rtol=SAME_PENALTY, atol=0)
