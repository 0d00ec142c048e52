"""Class labels of any type, as the library's numbers or names."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.utils.class_weight import compute_class_weight
from sklearn.utils.multiclass import check_classification_targets

from .._arrays import Matrix, distinct
from .._errors import InputError
from .._library import Array
from .._model import Model
from .._tables import is_frame
from .base import ABSENT_MARGIN, Settings

_LARGEST_EXACT = 2**53
_TRACE = 1e-280
_EXCLUDE_LIMITS = {"groups", "group_weights", "group_classes", "group_factors", "least_norm"}


def _classes(y: Array) -> Array:
    """Two whole numbers are found without a sort, which would show beside a quick fit."""
    if y.dtype.kind in "biuf" and y.size:
        ends = np.array([y.min(), y.max()])
        low, high = ends.tolist()
        if not (math.isfinite(low) and math.isfinite(high)):
            raise InputError("y holds NaN or infinity; a class must be a whole number or text")
        is_whole = float(low).is_integer() and float(high).is_integer()
        if is_whole and np.count_nonzero(y == low) + np.count_nonzero(y == high) == y.size:
            return ends
    classes = distinct(y, "y")
    check_classification_targets(y)
    return classes


def _keep_their_order(names: Array) -> bool:
    """The library sorts names by value if they all spell numbers."""
    try:
        names.astype(float)
    except ValueError:
        return True
    return False


@dataclass(frozen=True)
class Labels:
    """`numbers` stand for the rows' classes in the library, and `keys` for the `classes`."""

    y: Array
    classes: Array
    numbers: Array
    keys: Array

    @classmethod
    def of(cls, y: Array) -> "Labels":
        classes = _classes(y)
        if len(classes) < 2:
            raise InputError(f"y has {len(classes)} class; a classifier needs at least 2")
        if y.dtype.kind in "biuf" and max(map(abs, classes.tolist())) <= _LARGEST_EXACT:
            return cls(y, classes, y, classes)  # A saved model then predicts the same labels.
        return cls(y, classes, np.searchsorted(classes, y), np.arange(len(classes)))

    def _goes_by_name(self, X: Matrix) -> bool:
        """A table keeps the classes' names, unless it would put them in another order."""
        return is_frame(X) and isinstance(self.classes[0], str) and _keep_their_order(self.classes)

    def beside(self, X: Matrix) -> Array:
        """The labels to give the library with `X`."""
        return self.y if self._goes_by_name(X) else self.numbers

    def by_key(self, values: dict[Any, float], X: Matrix) -> dict[Any, float]:
        """A dict by class, as the library knows the classes."""
        known = self.classes if self._goes_by_name(X) else self.keys
        keys = dict(zip(self.classes.tolist(), known.tolist(), strict=True))
        if values.keys() - keys and keys.keys() - values:
            raise InputError(f"class_weight has the keys {list(values)}, but y has {list(keys)}")
        return {keys[label]: value for label, value in values.items() if label in keys}

    @property
    def _positions(self) -> Array:
        """Of each row's class."""
        return np.searchsorted(self.keys, self.numbers)

    def modelled_by(self, model: Model) -> Array:
        """The positions of its classes. A model lacks any whose rows have no weight."""
        if len(model._labels) == len(self.classes):
            return np.arange(len(self.classes))
        if model.classes.dtype == object:
            return np.searchsorted(self.classes, model.classes.astype(self.classes.dtype))
        return np.searchsorted(self.keys, model.classes)

    def have_weight(self, weights: Array | None) -> Array:
        """For each class, whether any of its rows does."""
        if weights is None or weights.all():
            return np.ones(len(self.classes), bool)
        return np.bincount(self._positions[weights != 0], minlength=len(self.classes)) > 0

    def weighted(self, class_weight: Any, weights: Array | None) -> Array | None:
        """The rows' weights times those of their classes. Only those with weight are balanced."""
        if class_weight is None:
            return weights
        used = self.have_weight(weights if class_weight == "balanced" else None)
        factors, rows = np.zeros(len(used)), used[self._positions]
        factors[used] = compute_class_weight(
            class_weight,
            classes=self.classes[used],
            y=self.y[rows],
            sample_weight=None if weights is None else weights[rows],
        )
        by_row: Array = factors[self._positions]
        return by_row if weights is None else by_row * weights

    def keeping_all(self, weights: Any, settings: Settings) -> tuple[Any, Settings]:
        """The weights and settings of a fit in which classes without weight still count.

        The library leaves such a class out. That is the optimum if its intercept can fall without
        limit, but it needs two others. Otherwise the class gets a weight too small to move the fit.
        """
        present = self.have_weight(weights)
        if present.all() or not present.any() or (settings["intercept"] and present.sum() > 1):
            return weights, settings
        total = _TRACE
        if settings["intercept"]:  # It alone tells the one class from the rest.
            settings = {name: settings[name] for name in settings.keys() - _EXCLUDE_LIMITS}
            settings |= {"lower": 0, "upper": 0}
            total = np.abs(weights).sum() * math.exp(ABSENT_MARGIN)
        traces = total / np.bincount(self._positions)
        return np.where(present[self._positions], weights, traces[self._positions]), settings
