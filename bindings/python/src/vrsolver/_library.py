"""Loads the shared library, calls it, and owns its handles."""

import ctypes
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from ctypes import byref, c_char_p, c_double, c_int64, c_void_p
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _header as h
from ._errors import Error, InputError, failure

Array = NDArray[Any]
FilePath = str | os.PathLike[str]
_Message = ctypes.c_char * 512


class Stop(NamedTuple):
    """Why a call ended early, with valid results."""

    status: str
    message: str


def c_text(text: str | bytes) -> bytes:
    encoded = text.encode() if isinstance(text, str) else text
    if b"\0" in encoded:
        raise InputError(f"{text!r} holds a NUL character, which no name may")
    return encoded


def fields_of(struct: ctypes.Structure, names: Iterable[str]) -> dict[str, Any]:
    """The named fields of a struct, with its text decoded."""
    values = ((name, getattr(struct, name)) for name in names)
    return {name: value.decode() if isinstance(value, bytes) else value for name, value in values}


class Library:
    """One build. Functions are looked up when first called, so an older one serves what it has."""

    def __init__(self, file: FilePath) -> None:
        self._loaded = ctypes.CDLL(os.fspath(file))
        self._functions: dict[str, Callable[..., Any]] = {}
        if (found := self.function("abi_version")()) != h.ABI_VERSION:
            raise ImportError(f"{file} has ABI version {found}; this package needs {h.ABI_VERSION}")

    def function(self, name: str) -> Callable[..., Any]:
        """vrs_`name`, which releases the GIL while it runs."""
        if name not in self._functions:
            try:
                function = self._loaded[f"vrs_{name}"]
            except AttributeError:
                raise Error(f"the loaded library is too old to have vrs_{name}") from None
            result, *parameters = h.SIGNATURES[name].split()
            function.restype = h.TYPES[result]
            function.argtypes = [h.TYPES[kind] for kind in parameters]
            self._functions[name] = function
        return self._functions[name]

    def status_name(self, status: int) -> str:
        return str(self.function("status_name")(status).decode())

    def call(self, name: str, *arguments: object) -> Stop | None:
        """Calls a function that ends in a vrs_error. Arrays must be contiguous, and of its type."""
        converted = list(arguments)
        for index, value in enumerate(arguments):
            if isinstance(value, str):
                converted[index] = c_text(value)
            elif isinstance(value, np.ndarray):
                converted[index] = value.ctypes.data
        error = _Message()
        status = self.function(name)(*converted, error)
        if status == h.OK:
            return None
        stop = Stop(self.status_name(status), error.value.decode(errors="replace"))
        if status < 0:
            raise failure(status, *stop)
        return stop

    def read(self, kind: Any, name: str, *arguments: object) -> Any:
        """The ctypes value or struct that the function `name` fills, after its `arguments`."""
        out = kind(ctypes.sizeof(kind)) if issubclass(kind, ctypes.Structure) else kind()
        self.call(name, *arguments, byref(out))
        return out


_load = cache(Library)
_chosen = [os.environ.get("VRSOLVER_LIBRARY") or str(Path(__file__).with_name("libvrsolver.so"))]


def current() -> Library:
    return _load(_chosen[-1])


@contextmanager
def using(file: FilePath) -> Iterator[None]:
    """Sends every thread's new calls to another build, so that a benchmark can compare two."""
    _chosen.append(str(Path(file).resolve()))
    try:
        yield
    finally:
        _chosen.pop()


class Handle:
    """Owns a vrs_`kind`, which some call creates through `out`."""

    def __init__(self, kind: str, library: Library | None = None) -> None:
        self._as_parameter_ = c_void_p()
        self.kind, self.library = kind, library or current()
        self._free = self.library.function(f"{kind}_free")
        self.out = byref(self._as_parameter_)

    def __del__(self) -> None:
        if self._as_parameter_:
            self._free(self._as_parameter_)

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"vrsolver's {self.kind} cannot be pickled; pickle what it was made from")

    def call(self, name: str, *arguments: object) -> None:
        self.library.call(f"{self.kind}_{name}", self._as_parameter_, *arguments)

    def create(self, name: str, *arguments: object) -> "Handle":
        """Takes the handle that the function `name` makes of its `arguments`."""
        self.library.call(name, *arguments, self.out)
        return self

    def read(self, kind: Any, name: str, *arguments: object) -> Any:
        return self.library.read(kind, f"{self.kind}_{name}", self._as_parameter_, *arguments)

    def integer(self, name: str) -> int:
        return int(self.read(c_int64, "get_int", name).value)

    def real(self, name: str) -> float:
        return float(self.read(c_double, "get_real", name).value)

    def text(self, name: str) -> str:
        return str((self.read(c_char_p, "get_text", name).value or b"").decode())

    def array(
        self, name: str, shape: int | tuple[int, ...], *arguments: object, dtype: DTypeLike = float
    ) -> Array:
        """What the function `name` copies out, after its `arguments`."""
        values = np.empty(shape, dtype)
        self.call(name, *arguments, values, values.size)
        return values

    def names(self, which: str) -> list[str]:
        count = self.read(c_int64, "names", which, None, 0)
        texts = (c_char_p * count.value)()
        self.call("names", which, texts, count, byref(count))
        return [(text or b"").decode() for text in texts]


class Readout:
    """A result whose cached properties read a handle when first asked. Pickling reads them all."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle

    def __getstate__(self) -> dict[str, Any]:
        for name in dir(type(self)):
            if isinstance(getattr(type(self), name), cached_property):
                getattr(self, name)
        return {name: value for name, value in vars(self).items() if name != "_handle"}


def real_field(name: str) -> "cached_property[float]":
    """A field of a Readout."""
    return cached_property(lambda self: self._handle.real(name))


def text_field(name: str) -> "cached_property[str]":
    """A field of a Readout."""
    return cached_property(lambda self: self._handle.text(name))
