"""Sources of Arrow's PyCapsule interface, as the C streams that the library reads."""

import ctypes
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import CFUNCTYPE, POINTER, addressof, c_char_p, c_int, c_int32, c_int64, c_void_p
from typing import Any, NamedTuple

_Get = CFUNCTYPE(c_int, c_void_p, c_void_p)
_Release = CFUNCTYPE(None, c_void_p)
_capsule_pointer = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)
_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")


class _Schema(ctypes.Structure):
    _fields_ = (
        ("format", c_char_p),
        ("name", c_char_p),
        ("metadata", c_void_p),
        ("flags", c_int64),
        ("n_children", c_int64),
        ("children", POINTER(c_void_p)),
        ("dictionary", c_void_p),
        ("release", _Release),
        ("private_data", c_void_p),
    )


class _Array(ctypes.Structure):
    _fields_ = (
        ("counts", c_int64 * 5),
        ("contents", c_void_p * 3),
        ("release", _Release),
        ("private_data", c_void_p),
    )


class _Stream(ctypes.Structure):
    _fields_ = (
        ("get_schema", _Get),
        ("get_next", _Get),
        ("get_last_error", c_void_p),
        ("release", _Release),
        ("private_data", c_void_p),
    )


class Layout(NamedTuple):
    """Whether a source is a single column, and which of its columns were a pandas index."""

    is_column: bool = False
    index_columns: frozenset[str] = frozenset()


def is_arrow(source: object) -> bool:
    return hasattr(source, "__arrow_c_stream__") or hasattr(source, "__arrow_c_array__")


def _metadata(address: int | None) -> dict[bytes, bytes]:
    """A count of pairs, and then each key and value after its length."""
    if not address:
        return {}
    texts, at = [], address + 4
    for _ in range(2 * c_int32.from_address(address).value):
        size = c_int32.from_address(at).value
        texts.append(ctypes.string_at(at + 4, size))
        at += 4 + size
    return dict(zip(texts[::2], texts[1::2], strict=True))


def _layout(schema: _Schema) -> Layout:
    if schema.format != b"+s":
        return Layout(is_column=True)
    fields = (_Schema.from_address(schema.children[k]) for k in range(schema.n_children))
    names = [(field.name or b"").decode(errors="replace") for field in fields]
    try:
        listed = json.loads(_metadata(schema.metadata)[b"pandas"])["index_columns"]
    except (KeyError, TypeError, ValueError):  # It is not from pandas.
        listed = []
    # Polars drops the metadata, but keeps the name that pyarrow made up.
    found = (name for name in names if name in listed or _UNNAMED_INDEX.fullmatch(name))
    return Layout(index_columns=frozenset(found))


def _stream_layout(address: int) -> Layout:
    stream, schema = _Stream.from_address(address), _Schema()
    if not stream.release or stream.get_schema(address, addressof(schema)) != 0:
        return Layout()  # The library will say what is wrong.
    try:
        return _layout(schema)
    finally:
        schema.release(addressof(schema))


def _mover(struct: _Schema | _Array) -> Any:
    """A stream's getter that hands `struct` over. Later calls find it released, which ends it."""

    def move(_stream: int, out: int) -> int:
        ctypes.memmove(out, addressof(struct), ctypes.sizeof(struct))
        struct.release = _Release()
        return 0

    return _Get(move)


def _mark_released(address: int) -> None:
    _Stream.from_address(address).release = _Release()


@contextmanager
def opened(source: Any) -> Iterator[tuple[int, Layout]]:
    """The address of a stream of `source`. Its capsules release whatever is left unread."""
    if hasattr(source, "__arrow_c_stream__"):
        capsule = source.__arrow_c_stream__()
        address = _capsule_pointer(capsule, b"arrow_array_stream")
        yield address, _stream_layout(address)
        return
    capsules = source.__arrow_c_array__()
    schema = _Schema.from_address(_capsule_pointer(capsules[0], b"arrow_schema"))
    array = _Array.from_address(_capsule_pointer(capsules[1], b"arrow_array"))
    release = _Release(_mark_released)
    stream = _Stream(_mover(schema), _mover(array), None, release)
    yield addressof(stream), _layout(schema)


def without_index(source: Any) -> Any:
    """A pyarrow table less the columns that were a pandas index; anything else as it is."""
    if not (hasattr(source, "drop_columns") and is_arrow(source)):
        return source
    with opened(source) as (_, layout):
        return source.drop_columns(list(layout.index_columns))
