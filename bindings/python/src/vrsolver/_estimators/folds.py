"""Paths over the splits of any scikit-learn splitter, which need not partition the rows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Matrix
from .._data import Data
from .._errors import Error
from .._fit import fit_path
from .._library import Array
from .._model import Model
from .._path import penalty_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Fold:
    """Trains on the whole `matrix` under `train_weights`. `X`, `y` and `weights` are held out."""

    matrix: Matrix
    train_weights: Array
    X: Matrix
    y: Array
    weights: Array | None

    def models(self, labels: Array, penalties: Array, settings: dict[str, Any]) -> list[Model]:
        path = fit_path(Data(self.matrix, labels, weight=self.train_weights), penalties, **settings)
        if len(path) < len(penalties):
            raise Error(f"a fold's path was cut short, with the status {path.status}")
        return path.models

    def score(self, scorer: Any, estimator: Any) -> float:
        weights = {} if self.weights is None else {"sample_weight": self.weights}
        return float(scorer(estimator, self.X, self.y, **weights))


def folds(
    splits: Iterable[tuple[Array, Array]],
    matrix: Matrix,
    y: Array,
    weights: Array | None,
    fit_weights: Array | None,
) -> Iterator[Fold]:
    """`fit_weights` are those that train, and `weights` those that score."""
    for train, test in splits:
        counts = np.bincount(np.arange(len(y))[train], minlength=len(y))
        train_weights = counts if fit_weights is None else counts * fit_weights
        held_out = None if weights is None else weights[test]
        yield Fold(matrix, train_weights, matrix[test], y[test], held_out)


def plot_folds(
    ax: "Axes | None", axes: tuple[str, str], grids: Array, scores: Array, chosen: float
) -> "Axes":
    """Draws the mean over folds of `scores`, which go by fold, l1_ratio and point of its grid."""
    ax = penalty_axes(ax, *axes)
    for grid, means in zip(grids, scores.mean(axis=0), strict=True):
        ax.plot(grid, means, ".-")
    ax.axvline(chosen, color="grey", linestyle="--")
    return ax
