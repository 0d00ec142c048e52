"""Checks of the estimators' parameters, so that an error has scikit-learn's name for them."""

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from .._errors import InputError

_FLAGS = (
    "alpha_per_target",
    "copy_X",
    "dual",
    "positive",
    "refit",
    "store_cv_results",
    "use_legacy_attributes",
    "warm_start",
)
_WORDS = {
    "class_weight": ("balanced", "equal"),
    "gcv_mode": ("auto", "svd", "eigen"),
    "precompute": ("auto",),
    "selection": ("cyclic", "random"),
    "use_legacy_attributes": ("warn",),
}


def number(name: str, value: Any, most: float = math.inf, positive: bool = False) -> float:
    """A parameter from 0 to `most`."""
    if (
        not isinstance(value, float | Real)
        or not 0 <= float(value) <= most
        or (positive and value == 0)
    ):
        rule = "above 0" if positive else "from 0" if most == math.inf else f"from 0 to {most:g}"
        raise InputError(f"{name} is {value!r}; it must be a number {rule}")
    return float(value)


def _broken_rule(name: str, value: Any, solvers: tuple[str, ...]) -> str | None:
    words = solvers if name == "solver" else _WORDS.get(name, ())
    if isinstance(value, str) and value in words:
        return None
    if name in _FLAGS:
        return None if np.ndim(value) == 0 and value in (True, False) else "True or False"
    if words and (isinstance(value, str) or name in ("solver", "selection", "gcv_mode")):
        return " or ".join(map(repr, words))
    if name == "random_state" and not isinstance(
        value, np.random.RandomState | np.random.Generator
    ):
        return None if isinstance(value, Integral) and int(value) >= 0 else "a seed or a generator"
    return None


def check_parameters(estimator: object, solvers: tuple[str, ...]) -> None:
    """Refuses a slip in those that have no effect here, or that are only tested for truth."""
    defaults: Mapping[str, Any] = getattr(estimator, "__dataclass_fields__", {})
    for name, field in defaults.items():
        value = getattr(estimator, name, None)
        if value is field.default or value is None:
            continue
        if name in ("max_iter", "intercept_scaling"):
            number(name, value)
        elif rule := _broken_rule(name, value, solvers):
            raise InputError(f"{name} is {value!r}; it must be {rule}")
