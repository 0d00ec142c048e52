"""Finite sums of your own terms, checks of your derivatives, and the paper's rates."""

import operator
from ctypes import c_double
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import vector
from ._callbacks import Callbacks, Loss, LossFunction, SumFunction
from ._data import Data
from ._library import Array, Handle, current
from ._options import Options
from ._report import Report


class Solution(NamedTuple):
    """What minimize() found."""

    x: Array
    report: Report


def minimize(
    function: SumFunction, x0: ArrayLike, terms: int, *, user: object = None, **options: Any
) -> Solution:
    """Minimises the mean of `terms` smooth convex functions, plus any `l1` and `l2`, from `x0`.

    `function(x, indices)` returns the sum of the listed terms at `x`, and its gradient. An index
    may be listed twice, and then counts twice. The function may also be a compiled vrs_sum_fn as a
    ctypes function, which receives the pointer `user`. The options are as for fit().
    """
    x = vector(x0, "x0", np.size(x0)).copy()
    settings, report = Options(options), Handle("report")
    settings.complete(None, x.size)
    callback = settings.callbacks.finite_sum(function, x.size)
    settings.run("minimize", operator.index(terms), x.size, callback, user, settings, x, report.out)
    return Solution(x, Report(report))


def check_sum(function: SumFunction, x: ArrayLike, terms: int, *, user: object = None) -> None:
    """Raises an InputError that names the first gradient at `x` that differences contradict."""
    point, callbacks = vector(x, "x", np.size(x)), Callbacks()
    callback = callbacks.finite_sum(function, point.size)
    shape = operator.index(terms), point.size
    callbacks.call(current(), "check_sum", *shape, callback, user, point, None)


def check_loss(loss: Loss | LossFunction, data: Data, margins: ArrayLike | None = None) -> None:
    """check_sum() for a loss on each row: at its margin, or else at several from -3 to 3."""
    encoded, callbacks = data._for_fit(None), Callbacks()
    at = None if margins is None else vector(margins, "margins", encoded.integer("rows"))
    callbacks.call(encoded.library, "check_loss", encoded, *callbacks.loss(loss), at, None)


def convergence_rate(
    method: str,
    averaging: str,
    lipschitz: float,
    strong_convexity: float,
    step_size: float,
    inner_length: float,
) -> float:
    """The paper's bound on the contraction of one outer loop of "svrg" or "sarah"."""
    numbers = map(float, (lipschitz, strong_convexity, step_size, inner_length))
    return float(current().read(c_double, "convergence_rate", method, averaging, *numbers).value)
