"""Data frames as the library's tables."""

import ctypes
import datetime
import sys
import warnings
from collections.abc import Container, Mapping, Sized
from decimal import Decimal
from numbers import Complex, Real
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from . import _header as h
from ._arrays import Matrix, doubles, is_missing
from ._arrow import is_arrow, opened
from ._errors import InputError
from ._library import Array, Handle, c_text, fields_of

_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty")
_CATEGORIES = ("string", "categorical", "date")
_NUMBER_TYPES = (Real, Decimal, np.bool_)
_NOT_LEVELS = (
    datetime.datetime,
    datetime.time,
    datetime.timedelta,
    np.datetime64,
    np.timedelta64,
    Complex,
    list,
    dict,
    np.ndarray,
)
TRUTH_WORDS = ("False", "True")


class Column(NamedTuple):
    """A column of the frame that a model was fitted on.

    A feature has the `width` coefficients from `first` on. `levels` counts its categories, among
    them the `baseline`, which has no coefficient.
    """

    name: str
    role: str
    levels: int
    first: int
    width: int
    baseline: str | None


def column_infos(handle: Handle) -> list[h.ColumnInfo]:
    count = handle.integer("table_columns")
    return [handle.read(h.ColumnInfo, "column", index) for index in range(count)]


def columns_of(handle: Handle) -> list[Column]:
    return [Column(**fields_of(info, Column._fields)) for info in column_infos(handle)]


def _is_pandas(value: object, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(value, attrgetter(kind)(sys.modules["pandas"]))


def _is_arrow_backed(series: Any) -> bool:
    return isinstance(series.dtype, getattr(sys.modules["pandas"], "ArrowDtype", ()))


def is_frame(X: object) -> bool:
    if isinstance(X, np.ndarray) or scipy.sparse.issparse(X):
        return False
    if _is_pandas(X, "Series"):
        return _is_arrow_backed(X)  # It may hold records.
    return _is_pandas(X, "DataFrame") or isinstance(X, Mapping | Table) or is_arrow(X)


def rereadable(X: Matrix) -> Matrix:
    """For several fits, since a stream gives its rows only once."""
    return Table(X) if is_frame(X) and not isinstance(X, Table) else X


def _level(value: Any) -> bytes | None:
    """Spelled as the library spells a number that is a level; None if it is missing."""
    if type(value) is str:
        return c_text(value)
    if is_missing(value):
        return None
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return c_text(value if isinstance(value, bytes) else str(value))


def _is_number(kind: type) -> bool:
    return kind is not np.timedelta64 and issubclass(kind, _NUMBER_TYPES)


def _types_of(values: Array) -> set[type]:
    """Of those that are not missing."""
    return {type(value) for value in values if type(value) is str or not is_missing(value)}


class Table(Handle):
    """A frame's columns, or a copy of another table's without their roles.

    `unusable` has the type of each column that was left out; only its use is an error.
    `index_columns` were a pandas index. `truths` holds the codes of Boolean categories, whose
    columns stay empty until spelled() knows how a model names their levels.
    """

    def __init__(self, frame: Matrix) -> None:
        super().__init__("table")
        self.create("table_create", 0)
        self.unusable: dict[str, str] = {}
        self.index_columns: frozenset[str] = frozenset()
        self.truths: dict[str, Array] = {}
        self.roles: list[tuple[str, str]] = []
        if isinstance(frame, Table):
            self.call("append_table", frame)
            self.unusable, self.truths = dict(frame.unusable), dict(frame.truths)
            self.index_columns = frame.index_columns
        elif _is_pandas(frame, "DataFrame") or isinstance(frame, Mapping):
            self._append_columns(frame)
        else:
            self._append_batches(frame)

    @property
    def rows(self) -> int:
        return max([self.integer("rows"), *map(len, self.truths.values())])

    def declare(self, name: str, role: str) -> None:
        self.call("declare", name, role)
        self.roles.append((name, role))

    def spelled(self, in_words: Container[str]) -> "Table":
        """With the `truths` as the levels 0 and 1, like any Booleans, or else `in_words`."""
        if not self.truths:
            return self
        table = Table(self)
        for name, codes in self.truths.items():
            if name in in_words:
                table._append_codes(name, codes, TRUTH_WORDS)
            else:
                table._append_numbers(name, np.where(codes < 0, np.nan, codes))
                table.declare(name, "categorical")
        for name, role in self.roles:
            table.declare(name, role)
        return table

    def append(self, name: str, values: Any) -> None:
        if _is_pandas(values, "Series"):
            self._append_pandas(name, values)
        elif _is_pandas(values, "Index") or _is_pandas(values, "api.extensions.ExtensionArray"):
            self._append_pandas(name, sys.modules["pandas"].Series(values))
        elif is_arrow(values):
            self._append_arrow(name, values)
        else:
            self._append_sequence(name, values)

    def _append_columns(self, frame: Matrix) -> None:
        seen = set()
        for name, values in frame.items():
            if str(name) in seen:
                raise InputError(f"two columns are named '{name}'")
            seen.add(str(name))
            self.append(str(name), values)

    def _append_batches(self, source: Any) -> None:
        with opened(source) as (stream, layout):
            if layout.is_column:
                raise InputError(
                    f"X is a single column, of type {type(source).__name__}, but it must have two "
                    "dimensions; reshape it, or put it in a frame such as {'x': X}"
                )
            self.call("append_arrow", None, stream)
        self.index_columns = layout.index_columns
        if self.rows == 0 and not isinstance(source, Sized):
            warnings.warn("X gave no rows; a stream can be read only once", stacklevel=5)

    def _append_arrow(self, name: str, source: Any) -> None:
        with opened(source) as (stream, _):
            self.call("append_arrow", name, stream)

    def _append_numbers(self, name: str, values: Array) -> None:
        self.call("append_numbers", name, doubles(values, name), len(values))

    def _append_codes(self, name: str, codes: Array, levels: Any) -> None:
        texts = (ctypes.c_char_p * len(levels))(*map(_level, levels))
        self.call("append_codes", name, codes.astype(np.int32), len(codes), texts, len(texts))

    def _append_pandas(self, name: str, series: Any) -> None:
        """Through Arrow only if it is held so, since pandas may lack pyarrow."""
        if _is_arrow_backed(series):
            self._append_arrow(name, series.array.__arrow_array__())
            return
        pandas = sys.modules["pandas"]
        kind = pandas.api.types.infer_dtype(series)
        if kind in _NUMBERS:
            self._append_numbers(name, series.to_numpy(float, na_value=np.nan))
        elif kind == "categorical" and series.cat.categories.inferred_type == "boolean":
            by_code = np.array([*series.cat.categories, -1], np.int8)
            self.truths[name] = by_code[series.cat.codes.to_numpy()]
            self._append_numbers(name, np.empty(0))  # This keeps its place among the columns.
        elif kind in _CATEGORIES:
            self._append_codes(name, *pandas.factorize(series))
        elif series.dtype == object and all(map(_is_number, _types_of(series.to_numpy()))):
            self._append_sequence(name, series.to_numpy())
        else:
            self.unusable[name] = kind

    def _append_sequence(self, name: str, values: Any) -> None:
        # NumPy would spell the NaN in a list of text as "nan".
        array = np.asanyarray(values, object if isinstance(values, list | tuple) else None)
        if array.ndim != 1:
            raise InputError(f"{name} has the shape {array.shape}; it must be one column")
        types = _types_of(array) if array.dtype.kind in "OT" else {array.dtype.type}
        if any(hasattr(kind, "as_py") for kind in types):  # pyarrow's scalars
            self._append_sequence(name, [v.as_py() if hasattr(v, "as_py") else v for v in array])
            return
        others = [kind for kind in types if not _is_number(kind)]
        if unusable := [kind.__name__ for kind in others if issubclass(kind, _NOT_LEVELS)]:
            self.unusable[name] = min(unusable)
        elif others:
            texts = (ctypes.c_char_p * len(array))(*map(_level, array))
            self.call("append_texts", name, texts, None, len(texts))
        elif array.dtype.kind in "OT":
            self._append_numbers(name, np.array([np.nan if is_missing(v) else v for v in array]))
        else:
            self._append_numbers(name, array)
