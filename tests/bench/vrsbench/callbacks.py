"""Compiles and loads callbacks.c."""

import ctypes
import subprocess
from functools import cache
from pathlib import Path

from .datasets import Dataset, scratch
from .library import address


@cache
def compiled() -> ctypes.CDLL:
    source, target = Path(__file__).with_suffix(".c"), scratch() / "callbacks.so"
    flags = ["-std=c99", "-O2", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC"]
    subprocess.run(["cc", *flags, source, "-o", target, "-lm"], check=True)
    return ctypes.CDLL(str(target))


def sparse_rows(data: Dataset) -> object:
    """The user pointer of logistic_terms()."""
    arrays = (data.sparse.indptr, data.sparse.indices, data.sparse.data, data.labels)
    return (ctypes.c_void_p * len(arrays))(*map(address, arrays))
