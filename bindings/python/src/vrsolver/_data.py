"""A matrix or a data frame, with what is known of each row."""

import copy
import warnings
from collections.abc import Iterable
from ctypes import byref
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _header as h
from ._arrays import Matrix, codes, describe, doubles, matrix_of, one_each, vector
from ._errors import InputError
from ._library import Array, Handle
from ._tables import TRUTH_WORDS, Table, column_infos, columns_of, is_frame

PerRow = ArrayLike | str | None
"""A value for each row, or the name of a frame's column."""

# The roles whose levels come back in results, and the names of their lists.
_NAMED_ROLES = {"target": "classes", "stratum": "strata"}


class Design(NamedTuple):
    """The matrix that a fit sees, its columns' names, and each row's position in the input."""

    matrix: Matrix
    names: list[str]
    rows: Array


class Encoded(Handle):
    """A vrs_data. `rows` counts the caller's, of which a table may have `kept` only some."""

    def __init__(self, rows: int) -> None:
        super().__init__("data")
        self.rows = rows
        self.kept: Array | None = None
        self.buffers: tuple[Array, ...] = ()
        self.folds: Array | None = None
        self.clusters: Array | None = None


def spread(values: Array, kept: Array | None, rows: int, fill: object = np.nan) -> Array:
    """Puts the values of the `kept` rows back in their places."""
    if kept is None:
        return values
    placed = np.full((rows, *values.shape[1:]), fill, values.dtype)
    placed[kept] = values
    return placed


def _offsets(values: ArrayLike, rows: int) -> Array:
    offsets = doubles(values, "offset")
    if offsets.ndim not in (1, 2) or len(offsets) != rows:
        raise InputError(f"offset has the shape {offsets.shape}; it must have {rows} rows")
    return offsets


def _strata(values: ArrayLike, rows: int) -> Array:
    """They keep their numbers, by which a prediction finds them again."""
    strata = one_each(np.asarray(values), "stratum", rows)
    if strata.dtype.kind not in "biuf" or not np.array_equal(strata, strata.astype(np.int32)):
        raise InputError("beside a matrix, strata must be 32-bit whole numbers")
    return strata.astype(np.int32)


def _from_matrix(X: Matrix, given: dict[str, Any]) -> Encoded:
    matrix, buffers = describe(X)
    rows = matrix.rows
    data = Encoded(rows)
    data.buffers = buffers
    labels = vector(given["target"], "y", rows) if "target" in given else None
    data.create("data_from_matrix", byref(matrix), labels)
    if "weight" in given:
        data.call("set_weights", vector(given["weight"], "weight", rows), rows)
    if "offset" in given:
        offsets = _offsets(given["offset"], rows)
        data.call("set_offsets", offsets, offsets.size)
    if "failures" in given:
        data.call("set_counts", labels, vector(given["failures"], "failures", rows), rows)
    if "event" in given:
        data.call("set_events", vector(given["event"], "event", rows), rows)
    if "stratum" in given:
        data.call("set_strata", _strata(given["stratum"], rows), rows)
    if "fold" in given:
        data.folds = codes(given["fold"], "fold", rows)
    if "cluster" in given:
        data.clusters = codes(given["cluster"], "cluster", rows)
    return data


def _listed(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else [str(name) for name in names]


def by_position(frame: Matrix) -> Matrix:
    """A frame as a matrix, for a model that has no names."""
    if hasattr(frame, "__array__") and hasattr(frame, "to_numpy"):
        return np.asarray(frame)
    data = Data(frame)._for_fit(None)
    for name in (column.name for column in columns_of(data) if column.levels):
        raise InputError(f"column '{name}' holds categories, but the model was fitted on a matrix")
    return matrix_of(data)


def _in_words(table: Table, model: Handle) -> set[str]:
    """The Boolean categories whose levels `model` knows as False and True."""
    if not table.truths:
        return set()
    levels = list(zip(model.names("columns"), model.names("levels"), strict=True))
    renamed = {role: name for name, role in table.roles}
    for column in columns_of(model):
        levels.append((column.name, column.baseline or ""))
        if column.role in _NAMED_ROLES:
            name = renamed.get(column.role, column.name)
            levels += [(name, level) for level in model.names(_NAMED_ROLES[column.role])]
    return {name for name, level in levels if level in TRUTH_WORDS}


class Data:
    """The rows of a fit or a prediction.

    `X` is an array, a SciPy sparse matrix or a frame: pandas, Polars, anything else that gives an
    Arrow stream or record batch, or a dict of columns. A matrix may be borrowed, and must then not
    change while this object is in use. A frame is copied.

    `y` and the arguments up to `cluster` each give a value a row, or name a column of the frame.
    With `failures`, `y` counts successes; with `event`, it holds times. A multinomial `offset`
    has a column for each class.

    `exposure` and the arguments after `cluster` are for frames. The features are those listed, or
    else all columns that are not `dropped`, have no other role and were not a pandas index.
    `categorical` makes numbers levels. `missing="drop"` leaves out incomplete rows. `baselines`
    leaves out each first level under a penalty too, and `sort_rows` makes the bits of a fit
    independent of the rows' order.
    """

    def __init__(
        self,
        X: Matrix,
        y: PerRow = None,
        *,
        weight: PerRow = None,
        offset: PerRow = None,
        exposure: str | None = None,
        failures: PerRow = None,
        event: PerRow = None,
        stratum: PerRow = None,
        fold: PerRow = None,
        cluster: PerRow = None,
        features: Iterable[str] = (),
        dropped: Iterable[str] = (),
        categorical: Iterable[str] = (),
        missing: Literal["raise", "drop"] = "raise",
        baselines: bool = False,
        sort_rows: bool = False,
    ) -> None:
        roles = {
            "target": y,
            "weight": weight,
            "offset": offset,
            "exposure": exposure,
            "failures": failures,
            "event": event,
            "stratum": stratum,
            "fold": fold,
            "cluster": cluster,
        }
        given = {role: values for role, values in roles.items() if values is not None}
        lists = {
            "feature": _listed(features),
            "dropped": _listed(dropped),
            "categorical": _listed(categorical),
        }
        if missing not in ("raise", "drop"):
            raise InputError(f"missing is {missing!r}; it must be 'raise' or 'drop'")
        if exposure is not None and not isinstance(exposure, str):
            raise InputError("exposure names a column; for an array, give its logarithm as offset")
        self._source: Table | Encoded
        if is_frame(X):
            self._flags = h.TABLE_REFUSE_MISSING * (missing == "raise")
            self._flags |= h.TABLE_SORT_ROWS * bool(sort_rows)
            self._baselines = h.TABLE_BASELINES * bool(baselines)
            self._source = self._read_frame(X, given, lists)
            return
        by_name = any(lists.values()) or any(isinstance(values, str) for values in given.values())
        if by_name or missing == "drop" or baselines or sort_rows:
            raise InputError("names of columns, missing, baselines and sort_rows need a data frame")
        self._source = _from_matrix(X, given)

    def _read_frame(self, X: Matrix, given: dict[str, Any], lists: dict[str, list[str]]) -> Table:
        table = Table(X)
        self._rows = table.rows
        # An array of offsets stays out of the table, or the model would ask every frame for it.
        self._offsets = None
        if not isinstance(given.get("offset", ""), str):
            self._offsets = _offsets(given.pop("offset"), self._rows)
        used = lists["feature"] or [name for name in table.unusable if name not in lists["dropped"]]
        self._in_use = set(used)
        for role, values in given.items():
            name = values if isinstance(values, str) else f"({role})"
            if not isinstance(values, str):
                table.append(name, values)
            table.declare(name, role)
            self._in_use.add(name)
        for role, names in lists.items():
            for name in names:
                if name not in table.unusable:
                    table.declare(name, role)
        return table

    @property
    def borrowed(self) -> bool:
        """Whether the library reads the matrix in place, and keeps no copy of its own."""
        return isinstance(self._source, Encoded) and bool(self._source.integer("borrowed"))

    def design(self) -> Design:
        """The matrix of a penalised fit. That of a frame has a column for each level."""
        data = self._for_fit(None)
        rows = np.arange(data.rows) if data.kept is None else data.kept
        return Design(matrix_of(data), data.names("coefficients"), rows)

    def _with_all_levels(self) -> "Data":
        """Encoded as under a penalty, whatever the options of its fit."""
        encoded = copy.copy(self)
        encoded._source = self._for_fit(None)
        return encoded

    def _encode(self, table: Table, call: str, argument: object, flags: int) -> Encoded:
        data = Encoded(self._rows)
        data.create(call, table, argument, self._flags | flags)
        data.kept = data.array("kept_rows", data.integer("rows"), dtype=np.int64)
        if self._offsets is not None:
            if any(info.role in (b"offset", b"exposure") for info in column_infos(data)):
                raise InputError("beside a column of exposures or offsets, offset must be a name")
            offsets = np.ascontiguousarray(self._offsets[data.kept])
            data.call("set_offsets", offsets, offsets.size)
        for warning in data.names("warnings"):
            warnings.warn(warning, stacklevel=5)
        return data

    def _check_usable(self, table: Table, names: Iterable[str]) -> None:
        for name in sorted(table.unusable.keys() & names):
            raise InputError(
                f"column '{name}' holds {table.unusable[name]} values; convert it to numbers or "
                "text, or leave it out"
            )

    def _for_fit(self, options: Handle | None) -> Encoded:
        if isinstance(self._source, Encoded):
            return self._source
        self._check_usable(self._source, self._in_use)
        roles = self._source.roles
        for name in self._source.index_columns - {name for name, _ in roles}:
            self._source.declare(name, "dropped")
        table = self._source.spelled({name for name, role in roles if role in _NAMED_ROLES})
        return self._encode(table, "data_from_table", options, self._baselines)

    def _for_model(self, model: Handle, labelled: bool = False) -> Encoded:
        if isinstance(self._source, Encoded):
            return self._source
        self._check_usable(self._source, model.names("columns"))
        table = self._source.spelled(_in_words(self._source, model))
        data = self._encode(table, "data_for_model", model, h.TABLE_LABELS * labelled)
        for info in column_infos(data):
            if info.unseen and info.role == b"feature":
                warnings.warn(
                    f"column '{info.name.decode()}' has a level that the model has not seen in "
                    f"{info.unseen} of its rows, first '{info.first_unseen.decode()}'; "
                    "it counts as none",
                    stacklevel=3,
                )
        return data
