"""The table calls of the C interface, through ctypes. VRSOLVER_LIBRARY names the shared library."""

import ctypes as c
import os
import sys
import unittest
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Doubles = NDArray[np.float64]
SORT_ROWS = 2
RESPONSE = 4

_library = c.CDLL(os.environ["VRSOLVER_LIBRARY"])
_capsule_pointer = c.pythonapi.PyCapsule_GetPointer
_capsule_pointer.restype = c.c_void_p
_capsule_pointer.argtypes = [c.py_object, c.c_char_p]


class LibraryError(Exception):
    """Any status but VRS_OK."""


def _argument(value: object) -> object:
    if isinstance(value, str):
        return value.encode()
    if isinstance(value, np.ndarray):
        return c.c_void_p(value.ctypes.data)
    return c.c_int64(value) if isinstance(value, int) else value


def call(name: str, *arguments: object) -> None:
    error = c.create_string_buffer(512)
    if getattr(_library, f"vrs_{name}")(*map(_argument, arguments), error) != 0:
        raise LibraryError(error.value.decode())


def create(name: str, *arguments: object) -> c.c_void_p:
    """Calls a function whose last argument receives a handle. The tests never free one."""
    handle = c.c_void_p()
    call(name, *arguments, c.byref(handle))
    return handle


def integer(kind: str, handle: c.c_void_p, name: str) -> int:
    value = c.c_int64()
    call(f"{kind}_get_int", handle, name, c.byref(value))
    return value.value


def names(kind: str, handle: c.c_void_p, which: str) -> list[str]:
    count = c.c_int64()
    call(f"{kind}_names", handle, which, None, 0, c.byref(count))
    texts = (c.c_char_p * count.value)()
    call(f"{kind}_names", handle, which, texts, count, c.byref(count))
    return [(text or b"").decode() for text in texts]


def append(table: c.c_void_p, source: Any, name: str | None = None) -> None:  # noqa: ANN401
    capsule = source.__arrow_c_stream__()
    stream = c.c_void_p(_capsule_pointer(capsule, b"arrow_array_stream"))
    call("table_append_arrow", table, name, stream)


def table_of(source: object, **roles: str) -> c.c_void_p:
    table = create("table_create", 0)
    append(table, source)
    for column, role in roles.items():
        call("table_declare", table, column, role)
    return table


def options_of(settings: str) -> c.c_void_p:
    options = create("options_create")
    for setting in settings.split():
        call("options_set", options, *setting.split("="))
    return options


def fit(data: c.c_void_p, settings: str) -> tuple[c.c_void_p, float]:
    """The model and its objective."""
    model = c.c_void_p()
    report = create("fit", data, options_of(settings), c.byref(model))
    objective = c.c_double()
    call("report_get_real", report, "objective", c.byref(objective))
    return model, objective.value


def encode(table: c.c_void_p, settings: str, flags: int = 0) -> c.c_void_p:
    return create("data_from_table", table, options_of(settings), flags)


def serialize(model: c.c_void_p) -> bytes:
    size = c.c_int64()
    call("model_serialize", model, None, 0, c.byref(size))
    out = c.create_string_buffer(size.value)
    call("model_serialize", model, out, size, c.byref(size))
    return out.raw


def predict(model: c.c_void_p, source: object) -> Doubles:
    data = create("data_for_model", table_of(source), model, 0)
    out = np.empty(integer("data", data, "rows"))
    call("predict", model, data, RESPONSE, out, out.size)
    return out


def real_table(name: str) -> Path:
    """The path of NAME.csv.xz. Skips the test without it."""
    folder = os.environ.get("VRSOLVER_DATA_DIR")
    path = Path(folder or ".") / ".." / "tables" / f"{name}.csv.xz"
    if folder and path.is_file():
        return path
    print(f"\nskipped: VRSOLVER_DATA_DIR has no ../tables/{path.name}", file=sys.stderr)
    raise unittest.SkipTest(path.name)
