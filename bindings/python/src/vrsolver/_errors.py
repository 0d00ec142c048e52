"""The library's failures as exceptions."""

from . import _header as h


class Error(Exception):
    """A call of the library failed. `status` names the failure, as "data_error" does."""

    status = ""


class InputError(Error, ValueError):
    """Bad data, options or file contents, or a request that the model cannot meet."""


class FileError(Error, OSError):
    """A file could not be read or written."""


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed, or would exceed `max_memory`."""


_KINDS: dict[int, type[Error]] = {
    h.ERROR_IO: FileError,
    h.ERROR_MEMORY: OutOfMemoryError,
    h.ERROR_THREAD: Error,
    h.ERROR_INTERNAL: Error,
}


def failure(status: int, name: str, message: str) -> Error:
    error = _KINDS.get(status, InputError)(message)
    error.status = name
    return error
