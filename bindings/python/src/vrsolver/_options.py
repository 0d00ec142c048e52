"""Keyword arguments as the library's options, and the calls that take them."""

import math
import warnings
from collections.abc import Container, Mapping
from contextlib import suppress
from ctypes import c_char_p
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from . import _header as h
from ._arrays import codes, doubles, vector
from ._callbacks import Callbacks, Loss
from ._errors import InputError
from ._library import Array, Handle, current
from ._report import ProgressLog, record_at
from ._tables import TRUTH_WORDS

# These need to know the columns or the classes.
_BY_COLUMN = ("penalty_factors", "lower", "upper", "groups", "group_weights")


class Option(NamedTuple):
    """One row of the library's table of options."""

    default: str
    choices: list[str]
    description: str


def options() -> dict[str, Option]:
    """The library's options, by name."""
    library, found = current(), {}
    for index in range(library.function("option_count")()):
        info = library.read(h.OptionInfo, "option_describe", index)
        choices = info.choices.decode().split(",") if info.choices else []
        option = Option(info.default_text.decode(), choices, info.description.decode())
        found[info.name.decode()] = option
    return found


def about_loss(loss: object, topic: str) -> str:
    """What vrs_loss_get_text() says; nothing for a loss that the library does not have."""
    if isinstance(loss, str):
        with suppress(InputError):
            return str(current().read(c_char_p, "loss_get_text", loss, topic).value.decode())
    return ""


def _in_digits(key: str) -> str:
    """The levels of a Boolean feature are named 0 and 1."""
    column, _, level = str(key).rpartition("=")
    return f"{column}={TRUTH_WORDS.index(level)}" if column and level in TRUTH_WORDS else key


def _by_name(name: str, values: Mapping[str, float], data: Handle | None, filled: Array) -> Array:
    """A column's name stands for all its levels, unless one is named too."""
    if data is None or not data.integer("table_columns"):
        raise InputError(f"{name} goes by name, but the data is not a frame")
    lists = [data.names("columns"), data.names("coefficients")]
    known = set().union(*lists)
    values = {key if key in known else _in_digits(key): value for key, value in values.items()}
    for unknown in values.keys() - known:
        raise InputError(f"{name} names {unknown!r}, which is no feature or coefficient")
    for names in lists:
        for column, key in enumerate(names):
            filled[column] = values.get(key, filled[column])
    return filled


class Options(Handle):
    """Those of one call. A value of None leaves the default."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        super().__init__("options")
        self.create("options_create")
        self.callbacks = Callbacks()
        self._waiting: dict[str, Any] = {}
        for name, value in settings.items():
            if value is not None:
                self._set(name, value)
        self.call("set_cancel", self.callbacks.signal_poll(), None)

    def _set(self, name: str, value: Any) -> None:
        if name in _BY_COLUMN or (name == "class_weight" and isinstance(value, Mapping)):
            self._waiting[name] = value
        elif name == "progress":
            self._set_progress(value)
        elif name == "start":
            if getattr(getattr(value, "_handle", None), "kind", None) != "model":
                raise InputError(f"start is {value!r}; it must be a Model")
            self.call("set_start", value._handle)
        elif isinstance(value, str):
            self.call("set", name, value)
        elif isinstance(value, float):
            self.call("set_real", name, value)
        elif isinstance(value, int | Integral | np.bool_) and int(value).bit_length() < 64:
            self.call("set_int", name, int(value))
        elif isinstance(value, Real):
            self.call("set_real", name, float(value))
        elif name == "loss" and (isinstance(value, Loss) or callable(value)):
            self.call("set_loss", *self.callbacks.loss(value))
        else:
            raise InputError(f"{name} is {value!r}; an option takes a number or text")

    def _set_progress(self, progress: Any) -> None:
        if not progress:
            return
        show = progress if callable(progress) else ProgressLog()
        callback = self.callbacks.wrap(h.ProgressFn, lambda address: show(record_at(address)))
        self.call("set_progress", callback, None)

    def complete(self, data: Handle | None, cols: int = 0) -> None:
        """Sets what depends on the columns of `data`, or else on `cols` coordinates."""
        waiting = self._waiting
        if not waiting:
            return
        cols = data.integer("cols") if data else cols

        def per_column(name: str, default: float) -> Array:
            values = waiting.get(name, default)
            if isinstance(values, Mapping):
                return _by_name(name, values, data, np.full(cols, default))
            return vector(np.full(cols, values) if np.ndim(values) == 0 else values, name, cols)

        if "penalty_factors" in waiting:
            self.call("set_penalty_factors", per_column("penalty_factors", 1.0), cols)
        if "lower" in waiting or "upper" in waiting:
            limits = per_column("lower", -math.inf), per_column("upper", math.inf)
            self.call("set_limits", *limits, cols)
        if "groups" in waiting:
            groups = codes(waiting["groups"], "groups", cols)
            count, weights = int(groups.max(initial=-1)) + 1, waiting.get("group_weights")
            weights = None if weights is None else vector(weights, "group_weights", count)
            self.call("set_groups", groups, cols, weights, count)
        elif "group_weights" in waiting:
            raise InputError("group_weights is given, but groups is not")
        if "class_weight" in waiting:
            self._set_class_weights(waiting["class_weight"], data.names("classes") if data else [])

    def _set_class_weights(self, weights: Mapping[Any, float], names: list[str]) -> None:
        labels = list(weights)
        if names:
            for unknown in set(map(str, labels)) - set(names):
                raise InputError(f"class_weight names {unknown!r}, which is no class")
            labels = [names.index(str(label)) for label in labels]
        classes = doubles(labels, "class_weight's keys")
        values = vector(list(weights.values()), "class_weight", len(labels))
        self.call("set_class_weights", classes, values, len(labels))

    def run(
        self, name: str, *arguments: object, expected: Container[str] = (), stacklevel: int = 3
    ) -> str:
        """Makes the call, and names its status. Warns of an early stop that is not `expected`."""
        stop = self.callbacks.call(self.library, name, *arguments)
        if stop is None:
            return "converged"
        if stop.status != "cancelled" and stop.status not in expected:
            warnings.warn(stop.message, ConvergenceWarning, stacklevel=stacklevel)
        return stop.status
