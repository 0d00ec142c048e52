"""LIBSVM text."""

import bz2
import ctypes
import gzip
import lzma
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from . import _header as h
from ._arrays import Matrix, matrix_of
from ._callbacks import Callbacks
from ._errors import InputError
from ._library import Array, FilePath, Handle

_OPENERS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}


def _read(file: IO[bytes], index_base: int) -> Handle:
    def fill(buffer: int, capacity: int, count: int) -> None:
        chunk = file.read(capacity)
        if not isinstance(chunk, bytes) or len(chunk) > capacity:
            raise InputError("the file must be opened in binary mode")
        ctypes.memmove(buffer, chunk, len(chunk))
        ctypes.c_int64.from_address(count).value = len(chunk)

    data, callbacks = Handle("data"), Callbacks()
    arguments = (callbacks.wrap(h.ReadFn, fill), None, index_base, data.out)
    callbacks.call(data.library, "data_read_libsvm_stream", *arguments)
    return data


def read_libsvm(
    source: FilePath | IO[bytes], *, n_features: int | None = None, index_base: int | None = None
) -> tuple[Matrix, Array]:
    """Reads a CSR matrix and its labels from a binary file, or a path that may be compressed.

    Indices start at `index_base`: by default at 0 if the text holds or announces a 0, and otherwise
    at 1. Give that and `n_features` for a test set, which may lack the first or last columns.
    """
    base = h.INDEX_BASE_AUTO if index_base is None else index_base
    if isinstance(source, str | os.PathLike):
        with _OPENERS.get(Path(source).suffix.lower(), open)(source, "rb") as file:
            data = _read(file, base)
    else:
        data = _read(source, base)
    if line := data.integer("first_repeat_line"):
        warnings.warn(f"line {line} repeats an index; the values are summed", stacklevel=2)
    X = matrix_of(data)
    if n_features is not None:
        if n_features < X.shape[1]:
            raise InputError(f"n_features is {n_features}, but the text has {X.shape[1]} columns")
        X.resize(X.shape[0], n_features)
    return X, data.array("labels", X.shape[0])
