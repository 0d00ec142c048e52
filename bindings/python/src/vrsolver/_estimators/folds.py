"""The splits of any scikit-learn splitter as the library takes them, and their scores."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.utils import _safe_indexing

from .._arrays import Matrix
from .._library import Array
from .._path import penalty_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A splitter may give a split for every row, so the library gets a batch at a time.
_MOST_SPLITS = 64
_MOST_COUNTS = 2**25


def batches(
    splits: Iterable[tuple[Array, Array]], rows: int
) -> Iterator[tuple[Array, list[Array]]]:
    """For some splits at a time: how often each trains on each row, and the rows that it tests."""
    places, rest = np.arange(rows), iter(splits)
    while batch := list(islice(rest, min(_MOST_SPLITS, _MOST_COUNTS // rows + 1))):
        training = counts([places[train] for train, _ in batch], rows)
        yield training, [places[test] for _, test in batch]


def counts(parts: list[Array], rows: int) -> Array:
    return np.array([np.bincount(part, minlength=rows) for part in parts], np.int32)


def held_out(
    scorer: Any, test: Array, X: Matrix, y: Array, keywords: dict[str, Any]
) -> Callable[[Any], float]:
    """Scores estimators on the `test` rows. Keywords that have a value a row are cut to those."""

    def part(values: Any) -> Any:
        shape = getattr(values, "shape", (len(values),) if isinstance(values, list | tuple) else ())
        return _safe_indexing(values, test) if shape[:1] == y.shape[:1] else values

    rows, labels, parts = X[test], y[test], {name: part(keywords[name]) for name in keywords}
    return lambda estimator: float(scorer(estimator, rows, labels, **parts))


def plot_folds(
    ax: "Axes | None", axes: tuple[str, str], grids: Array, scores: Array, chosen: float
) -> "Axes":
    """Draws the mean over folds of `scores`, which go by fold, l1_ratio and point of its grid."""
    ax = penalty_axes(ax, *axes)
    for grid, means in zip(grids, scores.mean(axis=0), strict=True):
        ax.plot(grid, means, ".-")
    ax.axvline(chosen, color="grey", linestyle="--")
    return ax
