"""NumPy and SciPy arrays as the library's, and back."""

import ctypes
import sys
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, DTypeLike

from . import _header as h
from ._errors import InputError
from ._library import Array, Handle

Matrix: TypeAlias = Any
"""An array-like, a SciPy sparse matrix or a data frame, which share no type."""

VALUE_TYPES: dict[object, int] = {
    np.dtype(np.float64): h.TYPE_FLOAT64,
    np.dtype(np.float32): h.TYPE_FLOAT32,
}
_INDEX_TYPES: dict[object, int] = {
    np.dtype(np.int32): h.TYPE_INT32,
    np.dtype(np.int64): h.TYPE_INT64,
}
_DTYPES: dict[int, Any] = {code: dtype for dtype, code in (VALUE_TYPES | _INDEX_TYPES).items()}


def _plain(values: ArrayLike, name: str) -> Array:
    if isinstance(values, np.ma.MaskedArray) and values.mask.any():
        raise InputError(f"{name} has masked values; fill them or leave their rows out")
    array = np.asarray(values)
    if array.dtype.kind in "cmM":
        raise InputError(f"{name} holds {array.dtype}; it must hold real numbers")
    return array


def is_missing(value: Any) -> bool:
    """None, NaN, NaT or pandas' NA, whose comparisons give NA itself."""
    unequal = value != value
    return value is None or unequal is True or unequal is np.True_ or _is_na(unequal)


def _is_na(value: object) -> bool:
    return "pandas" in sys.modules and value is sys.modules["pandas"].NA


def check_complete(objects: Array, name: str) -> None:
    for position, value in enumerate(objects.flat):
        if is_missing(value):
            row = position // (objects.size // len(objects)) if objects.ndim else 0
            raise InputError(f"{name} has a missing value, {value}, in row {row}")


def distinct(values: Array, name: str) -> Array:
    """In sorted order. Names the cause if objects cannot be sorted."""
    if values.dtype != object:
        return np.unique(values)
    try:
        found = set(values.tolist())
        if not any(map(is_missing, found)):
            return np.sort(np.fromiter(found, object))
    except TypeError:
        pass
    check_complete(values, name)
    kinds = " and ".join(sorted({type(value).__name__ for value in values}))
    raise InputError(f"{name} holds {kinds} values, which cannot be put in order")


def _packed(array: Array, dtype: DTypeLike) -> Array:
    array = np.asarray(array, dtype, order="C")
    return array if array.flags.aligned else array.copy()


def doubles(values: ArrayLike, name: str) -> Array:
    try:
        return _packed(_plain(values, name), float)
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        check_complete(np.asarray(values, object), name)
        raise InputError(f"{name} must hold numbers: {error}") from None


def one_each(array: Array, name: str, count: int) -> Array:
    if array.shape != (count,):
        raise InputError(f"{name} has the shape {array.shape}; it must be ({count},)")
    return array


def vector(values: ArrayLike, name: str, count: int) -> Array:
    return one_each(doubles(values, name), name, count)


def codes(values: ArrayLike, name: str, count: int) -> Array:
    """The position of each value among the sorted ones."""
    array = one_each(_plain(values, name), name, count)
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise InputError(f"{name} holds NaN")
    if array.dtype == object:
        return np.searchsorted(distinct(array, name), array).astype(np.int32)
    return np.unique(array, return_inverse=True)[1].astype(np.int32)


def _describe_dense(X: Matrix, matrix: h.Matrix) -> tuple[Array, ...]:
    if X.dtype not in VALUE_TYPES or not X.flags.aligned:
        X = doubles(X, "X") if X.dtype not in VALUE_TYPES else X.copy()
    size = X.itemsize
    for layout, view in ((h.LAYOUT_ROW_MAJOR, X), (h.LAYOUT_COL_MAJOR, X.T)):
        step, inner_step = view.strides
        if inner_step == size and step >= view.shape[1] * size and step % size == 0:
            matrix.layout, matrix.stride = layout, step // size
            break
    else:
        X, matrix.layout = np.ascontiguousarray(X), h.LAYOUT_ROW_MAJOR
    matrix.value_type, matrix.values = VALUE_TYPES[X.dtype], X.ctypes.data
    return (X,)


def _describe_sparse(X: Matrix, matrix: h.Matrix) -> tuple[Array, ...]:
    if X.format != "csc":
        X = X.tocsr()
    values = _packed(X.data, X.dtype) if X.dtype in VALUE_TYPES else doubles(X.data, "X")
    offsets, indices = (
        _packed(part, part.dtype if part.dtype in _INDEX_TYPES else np.int64)
        for part in (X.indptr, X.indices)
    )
    by_columns = X.format == "csc"
    one_each(offsets, "X.indptr", X.shape[by_columns] + 1)
    matrix.capacity = min(values.size, indices.size)
    if matrix.capacity == 0 and offsets.any():  # The library takes a capacity of 0 as unknown.
        raise InputError("X.indptr counts entries, but X stores none")
    matrix.layout = h.LAYOUT_CSC if by_columns else h.LAYOUT_CSR
    matrix.value_type, matrix.values = VALUE_TYPES[values.dtype], values.ctypes.data
    matrix.offset_type, matrix.offsets = _INDEX_TYPES[offsets.dtype], offsets.ctypes.data
    matrix.index_type, matrix.indices = _INDEX_TYPES[indices.dtype], indices.ctypes.data
    return values, offsets, indices


def describe(X: Matrix) -> tuple[h.Matrix, tuple[Array, ...]]:
    """A vrs_matrix, and the arrays into which it points."""
    is_sparse = scipy.sparse.issparse(X)
    if not is_sparse:
        X = _plain(X, "X")
    if X.ndim != 2:
        raise InputError(f"X has the shape {X.shape}; it must have rows and columns")
    matrix = h.Matrix(ctypes.sizeof(h.Matrix), rows=X.shape[0], cols=X.shape[1])
    return matrix, (_describe_sparse if is_sparse else _describe_dense)(X, matrix)


def view(address: int | None, count: int, dtype: DTypeLike = float, owner: object = None) -> Array:
    """An array over the library's memory, which keeps its `owner` alive."""
    if not address or count == 0:
        return np.empty(0, dtype)
    memory: Any = (ctypes.c_char * (count * np.dtype(dtype).itemsize)).from_address(address)
    memory.owner = owner
    return np.frombuffer(memory, dtype)


def matrix_of(data: Handle) -> Matrix:
    """The matrix as `data` holds it, by rows, without a copy of its values."""
    matrix = data.read(h.Matrix, "matrix")
    shape = rows, cols = matrix.rows, matrix.cols
    if matrix.layout == h.LAYOUT_ROW_MAJOR:
        stride = matrix.stride or cols
        values = view(matrix.values, (rows - 1) * stride + cols, _DTYPES[matrix.value_type], data)
        strides = (stride * values.itemsize, values.itemsize)
        return np.lib.stride_tricks.as_strided(values, shape, strides)
    offsets = view(matrix.offsets, rows + 1, _DTYPES[matrix.offset_type], data)
    entries = int(offsets[-1])
    indices = view(matrix.indices, entries, _DTYPES[matrix.index_type], data)
    values = view(matrix.values, entries, _DTYPES[matrix.value_type], data)
    return scipy.sparse.csr_matrix((values, indices, offsets), shape)
