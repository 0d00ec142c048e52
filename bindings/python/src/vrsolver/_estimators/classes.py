"""Class labels of any type, as the library's numbers or names."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.utils.class_weight import compute_class_weight
from sklearn.utils.multiclass import check_classification_targets

from .._arrays import Matrix
from .._errors import InputError
from .._library import Array
from .._model import Model

_LARGEST_EXACT = 2**53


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
    check_classification_targets(y)
    return np.unique(y)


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

    @property
    def _has_names(self) -> bool:
        return isinstance(self.classes[0], str) and _keep_their_order(self.classes)

    @property
    def for_table(self) -> Array:
        """Names, if a table can keep them."""
        return self.y if self._has_names else self.numbers

    def by_key(self, values: dict[Any, float], in_table: bool) -> dict[Any, float]:
        """A dict by class, as the library knows the classes."""
        known = self.classes if in_table and self._has_names else self.keys
        keys = dict(zip(self.classes.tolist(), known.tolist(), strict=True))
        if values.keys() - keys and keys.keys() - values:
            raise InputError(f"class_weight has the keys {list(values)}, but y has {list(keys)}")
        return {keys[label]: value for label, value in values.items() if label in keys}

    def known_to(self, model: Model) -> Array:
        """A model lacks any class whose rows have no weight."""
        if len(model._labels) == len(self.classes):
            return self.classes
        if model.classes.dtype == object:
            return model.classes.astype(self.classes.dtype)
        return self.classes[np.searchsorted(self.keys, model.classes)]

    def weighted(self, class_weight: Any, weights: Array | None) -> Array | None:
        """The rows' weights times those of their classes."""
        if class_weight is None:
            return weights
        factors = compute_class_weight(
            class_weight, classes=self.classes, y=self.y, sample_weight=weights
        )
        by_row: Array = factors[np.searchsorted(self.keys, self.numbers)]
        return by_row if weights is None else by_row * weights


def predicted_classes(model: Model, classes: Array, X: Matrix) -> Array:
    """The model's choice among `classes`, for a matrix, a frame or Data."""
    chosen = model.predict(X, "class")
    return classes[np.searchsorted(model.classes, chosen)]
