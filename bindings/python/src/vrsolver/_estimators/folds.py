"""Paths over the splits of any scikit-learn splitter, which need not partition the rows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.utils import _safe_indexing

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
    """Trains on the whole `matrix` under `train_weights`. `X` and `y` are its `test` rows."""

    matrix: Matrix
    train_weights: Array
    X: Matrix
    y: Array
    test: Array

    def models(self, labels: Array, penalties: Array, settings: dict[str, Any]) -> list[Model]:
        path = fit_path(Data(self.matrix, labels, weight=self.train_weights), penalties, **settings)
        if len(path) < len(penalties):
            raise Error(f"a fold's path was cut short, with the status {path.status}")
        return path.models

    def held_out(self, values: Any) -> Any:
        """The test rows' part of what has a value for each row; anything else as it is."""
        shape = getattr(values, "shape", (len(values),) if isinstance(values, list | tuple) else ())
        return _safe_indexing(values, self.test) if shape[:1] == self.matrix.shape[:1] else values

    def score(self, scorer: Any, estimator: Any, keywords: dict[str, Any]) -> float:
        held_out = {name: self.held_out(values) for name, values in keywords.items()}
        return float(scorer(estimator, self.X, self.y, **held_out))


def folds(
    splits: Iterable[tuple[Array, Array]], matrix: Matrix, y: Array, weights: Array | None
) -> Iterator[Fold]:
    rows = np.arange(len(y))
    for train, test in splits:
        counts = np.bincount(rows[train], minlength=len(y))
        train_weights = counts if weights is None else counts * weights
        yield Fold(matrix, train_weights, matrix[test], y[test], rows[test])


def plot_folds(
    ax: "Axes | None", axes: tuple[str, str], grids: Array, scores: Array, chosen: float
) -> "Axes":
    """Draws the mean over folds of `scores`, which go by fold, l1_ratio and point of its grid."""
    ax = penalty_axes(ax, *axes)
    for grid, means in zip(grids, scores.mean(axis=0), strict=True):
        ax.plot(grid, means, ".-")
    ax.axvline(chosen, color="grey", linestyle="--")
    return ax
