"""Data frames as the library's tables."""

import ctypes
import sys
from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from . import _header as h
from ._arrays import Matrix, doubles
from ._errors import InputError
from ._library import Array, Handle, c_text, sized

_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty")
_CATEGORIES = ("string", "categorical", "date")
_capsule_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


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
    infos = [sized(h.ColumnInfo) for _ in range(handle.integer("table_columns"))]
    for index, info in enumerate(infos):
        handle.call("column", index, ctypes.byref(info))
    return infos


def columns_of(handle: Handle) -> list[Column]:
    return [
        Column(
            info.name.decode(),
            info.role.decode(),
            info.levels,
            info.first,
            info.width,
            None if info.baseline is None else info.baseline.decode(),
        )
        for info in column_infos(handle)
    ]


def _is_pandas(value: object, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def is_frame(X: object) -> bool:
    if isinstance(X, np.ndarray) or scipy.sparse.issparse(X):
        return False
    return _is_pandas(X, "DataFrame") or isinstance(X, Mapping) or hasattr(X, "__arrow_c_stream__")


def _level(value: Any) -> bytes | None:
    """Spelled as the library spells a number that is a level; None if it is missing."""
    if value is None or value != value:
        return None
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return c_text(value if isinstance(value, bytes) else str(value))


class Table(Handle):
    """`unusable` has the type of each column that was left out; only its use is an error."""

    def __init__(self, frame: Matrix) -> None:
        super().__init__("table")
        self.library.call("table_create", 0, self.out)
        self.unusable: dict[str, str] = {}
        if not (_is_pandas(frame, "DataFrame") or isinstance(frame, Mapping)):
            self._append_arrow(None, frame)
            return
        seen = set()
        for name, values in frame.items():
            if str(name) in seen:
                raise InputError(f"two columns are named '{name}'")
            seen.add(str(name))
            self.append(str(name), values)

    def append(self, name: str, values: Any) -> None:
        if _is_pandas(values, "Series") or _is_pandas(values, "Categorical"):
            self._append_pandas(name, values)
        elif hasattr(values, "__arrow_c_stream__"):
            self._append_arrow(name, values)
        else:
            self._append_sequence(name, values)

    def _append_arrow(self, name: str | None, source: Any) -> None:
        capsule = source.__arrow_c_stream__()
        self.call("append_arrow", name, _capsule_pointer(capsule, b"arrow_array_stream"))

    def _append_numbers(self, name: str, values: Array) -> None:
        self.call("append_numbers", name, doubles(values, name), len(values))

    def _append_pandas(self, name: str, series: Any) -> None:
        """Not through Arrow, for which pandas would need pyarrow."""
        pandas = sys.modules["pandas"]
        kind = pandas.api.types.infer_dtype(series)
        if kind in _NUMBERS:
            self._append_numbers(name, series.to_numpy(float, na_value=np.nan))
        elif kind in _CATEGORIES:
            positions, levels = pandas.factorize(series)
            texts = (ctypes.c_char_p * len(levels))(*map(_level, levels))
            codes = positions.astype(np.int32)
            self.call("append_codes", name, codes, len(codes), texts, len(texts))
        else:
            self.unusable[name] = kind

    def _append_sequence(self, name: str, values: Any) -> None:
        # NumPy would spell the NaN in a list of text as "nan".
        array = np.asanyarray(values, object if isinstance(values, list | tuple) else None)
        if array.ndim != 1:
            raise InputError(f"{name} has the shape {array.shape}; it must be one column")
        kind = array.dtype.kind
        if kind in "cmM":
            self.unusable[name] = str(array.dtype)
        elif kind in "biuf" or all(isinstance(value, Real | np.bool_ | None) for value in array):
            self._append_numbers(name, array)
        else:
            texts = (ctypes.c_char_p * len(array))(*map(_level, array))
            self.call("append_texts", name, texts, None, len(texts))
