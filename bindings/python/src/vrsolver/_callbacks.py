"""Python functions as the library's callbacks, with their exceptions carried to the caller.

ctypes prints and forgets an exception that leaves a callback. A try block cannot prevent that,
since Python runs a pending signal's handler, such as Ctrl-C's, as it enters a function and so
before the block. A generator instead resumes inside its try block. Each callback is therefore a
generator, which ctypes reaches through built-in callables alone.
"""

import ctypes
import threading
from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _header as h
from ._arrays import vector, view
from ._errors import Error, InputError
from ._library import Array, Library, Stop

LossFunction = Callable[[Array, Array, Array], tuple[ArrayLike, ...]]
SumFunction = Callable[[Array, Array], tuple[float, ArrayLike]]


@dataclass(frozen=True)
class Loss:
    """A convex, differentiable loss of your own, for the option `loss`.

    `function(labels, margins, rows)` gets a block of rows. It returns their unweighted losses and
    derivatives in the margin, and with `has_second` their second derivatives. It may also be a
    compiled vrs_loss_fn as a ctypes function, which receives the pointer `user`.
    """

    function: LossFunction
    has_second: bool = False
    user: object = None


def _serve(work: Callable[[Any], object], raised: list[BaseException]) -> Generator[int, Any, None]:
    """Answers each call that is sent with whether to stop."""
    while True:
        call = None
        try:
            call = yield len(raised)
            while True:
                stop, call = 1 if raised or work(call) else 0, None
                call = yield stop
        except BaseException as error:
            if isinstance(error, GeneratorExit) and call is None:  # Not from `work`: it is closed.
                return
            raised.append(error)


def _is_compiled(function: object) -> bool:
    return isinstance(function, ctypes._CFuncPtr)  # type: ignore[attr-defined]


class Callbacks:
    """Those of one call. Once any has raised, all of them ask the library to stop."""

    def __init__(self) -> None:
        self._raised: list[BaseException] = []
        self._alive: list[object] = []

    def _started(self, work: Callable[[Any], object]) -> Callable[[Any], int]:
        server = _serve(work, self._raised)
        next(server)
        return server.send

    def _kept(self, callback: object) -> object:
        self._alive.append(callback)
        return callback

    def signal_poll(self) -> object:
        """A vrs_cancel_fn that lets signal handlers run; None in a thread that never runs them."""
        if threading.current_thread() is not threading.main_thread():
            return None
        return self._kept(h.CancelFn(self._started(bool)))

    def wrap(self, prototype: Any, work: Callable[..., object]) -> object:
        """`work` gets the arguments after `user`, and returns whether to stop."""
        send = self._started(lambda call: work(*call.args[1:]))
        # send() takes one argument. An exception class packs them all into one, which is sent when
        # ctypes converts it to the int32 result; lru_cache only makes send() bind as a method.
        packer = type("Call", (BaseException,), {"__index__": lru_cache(maxsize=0)(send)})
        return self._kept(prototype(packer))

    def loss(self, given: Loss | LossFunction) -> tuple[object, object, int]:
        """A vrs_loss_fn, with its `user` pointer and its flags."""
        loss = given if isinstance(given, Loss) else Loss(given)
        expected = 3 if loss.has_second else 2

        def evaluate(count: int, rows: int, labels: int, margins: int, *outputs: int) -> None:
            inputs = view(labels, count), view(margins, count), view(rows, count, np.int64)
            results = loss.function(*(array.copy() for array in inputs))
            if len(results) != expected:
                raise InputError(
                    f"the loss returned {len(results)} values; with has_second="
                    f"{loss.has_second} it must return {expected} arrays"
                )
            for output, result in zip(outputs, results, strict=False):
                if output:
                    view(output, count)[:] = vector(result, "a result of the loss", count)

        function = loss.function if _is_compiled(loss.function) else self.wrap(h.LossFn, evaluate)
        return function, loss.user, h.LOSS_HAS_SECOND * bool(loss.has_second)

    def finite_sum(self, function: SumFunction, dimension: int) -> object:
        if _is_compiled(function):
            return function

        def evaluate(x: int, terms: int, count: int, value: int | None, gradient: int) -> None:
            total, slope = function(view(x, dimension).copy(), view(terms, count, np.int64).copy())
            view(gradient, dimension)[:] += vector(slope, "the gradient", dimension)
            if value:
                ctypes.c_double.from_address(value).value += float(total)

        return self.wrap(h.SumFn, evaluate)

    def call(self, library: Library, name: str, *arguments: object) -> Stop | None:
        """Library.call(), which raises what a callback raised first."""
        stop = None
        try:
            stop = library.call(name, *arguments)
        except Error:
            if not self._raised:
                raise
        if self._raised:
            del self._raised[1:]
            raise self._raised.pop()
        return stop
