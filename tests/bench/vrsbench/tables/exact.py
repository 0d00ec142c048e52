"""Floating-point matrices as whole numbers, whose sums and products have no rounding."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..datasets import Array

Wide = np.longdouble
WIDE_EPSILON = float(np.finfo(Wide).eps)
EPSILON = float(np.finfo(np.float64).eps)
_BITS = 64  # Of a mantissa.


@dataclass(frozen=True)
class Exact:
    """The matrix `integers` * 2^`exponent`."""

    integers: Array
    exponent: int

    @staticmethod
    def of(values: Array) -> "Exact":
        fractions, exponents = np.frexp(np.asarray(values, Wide))
        mantissas = np.ldexp(np.abs(fractions), _BITS).astype(np.uint64).astype(object)
        lowest = int(exponents.min(initial=0))
        shifted = mantissas << (exponents - lowest).astype(object)
        return Exact(np.where(fractions < 0, -shifted, shifted), lowest - _BITS)

    def times(self, right: Array) -> Array:
        """The product, rounded only at the end, to extended precision."""
        factor = Exact.of(right)
        product = self.integers @ factor.integers
        sizes = np.abs(product)
        spare = np.maximum(_bit_length(sizes).astype(np.int64) - _BITS, 0)
        mantissas = (sizes >> spare.astype(object)).astype(np.uint64).astype(Wide)
        rounded = np.ldexp(mantissas, spare + self.exponent + factor.exponent)
        return np.asarray(np.where(product < 0, -rounded, rounded))


_bit_length: Any = np.frompyfunc(int.bit_length, 1, 1)
