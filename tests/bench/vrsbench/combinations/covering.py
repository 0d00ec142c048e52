"""A seeded covering design of strength three. A row of it is one level of each axis."""

import random
from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from ..datasets import Array
from .axes import AXES, CONFLICTS, Level

Row = Mapping[str, str]

LEVELS = [(axis, level) for axis, levels in AXES.items() for level in levels]
NUMBERS = {level: number for number, level in enumerate(LEVELS)}
# How often a first level is drawn, against 1 for each other. Limits and groups exclude each other,
# and least_norm excludes much, so each would otherwise crowd out the rest.
FIRST_LEVEL_ODDS = {"limits": 3, "least_norm": 2}


def _clashes() -> Array:
    """Which two levels cannot be in one fitted case."""
    axes = np.array([axis for axis, _ in LEVELS])
    clashes = (axes[:, None] == axes) & ~np.eye(len(axes), dtype=bool)
    for conflict in CONFLICTS:
        clashes[NUMBERS[conflict.first], NUMBERS[conflict.second]] = True
    return np.asarray(clashes | clashes.T)


CLASHES = _clashes()
_RIVALS = {level: {LEVELS[k] for k in np.flatnonzero(CLASHES[n])} for level, n in NUMBERS.items()}


class Coverage:
    """Of the triples of levels that the library accepts together."""

    def __init__(self) -> None:
        fits = ~CLASHES
        rising = np.triu(fits, 1)
        self._wanted = rising[:, :, None] & rising[:, None, :] & rising[None, :, :]
        by_loss = fits[[NUMBERS["loss", loss] for loss in AXES["loss"]]]
        self._wanted &= np.einsum("la,lb,lc->abc", by_loss, by_loss, by_loss)
        self.total = int(self._wanted.sum())

    def add(self, row: Row) -> None:
        numbers = [NUMBERS[level] for level in row.items()]
        self._wanted[np.ix_(numbers, numbers, numbers)] = False

    @property
    def missing(self) -> Array:
        return np.argwhere(self._wanted)


def _completed(fixed: list[Level], source: random.Random) -> Row:
    row = dict(fixed)
    barred = set().union(*(_RIVALS[level] for level in fixed))
    for axis in ["loss", *source.sample(list(AXES), len(AXES))]:
        if axis not in row:
            allowed = [level for level in AXES[axis] if (axis, level) not in barred]
            allowed += [AXES[axis][0]] * (FIRST_LEVEL_ODDS.get(axis, 1) - 1)
            row[axis] = source.choice(allowed)
            barred |= _RIVALS[axis, row[axis]]
    return {axis: row[axis] for axis in AXES}


def _packed(missing: Array) -> list[Level]:
    """As many of these triples as one case can hold, by greed."""
    chosen: set[Level] = set()
    for triple in missing[:: max(1, len(missing) // 200)]:
        wider = chosen | {LEVELS[number] for number in triple}
        barred = set().union(*(_RIVALS[level] for level in wider))
        if not wider & barred and any(("loss", loss) not in barred for loss in AXES["loss"]):
            chosen = wider
    return sorted(chosen)


def accepted(count: int, seed: int) -> Iterator[Row]:
    """`count` rows at random, and then those that cover the remaining triples."""
    source, coverage = random.Random(seed), Coverage()
    for _ in range(count):
        coverage.add(row := _completed([], source))
        yield row
    while len(missing := coverage.missing):
        coverage.add(row := _completed(_packed(missing), source))
        yield row


def refused(seed: int) -> Iterator[Row]:
    """A row for each pair that the library refuses, with no other such pair."""
    source = random.Random(seed)
    for conflict in CONFLICTS:
        if conflict.words:
            row = _completed([conflict.first, conflict.second], source)
            clashing = [
                pair for pair in combinations(row.items(), 2) if pair[0] in _RIVALS[pair[1]]
            ]
            assert len(clashing) == 1
            yield row
