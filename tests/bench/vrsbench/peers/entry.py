"""What a peer offers for a case."""

from collections.abc import Callable
from dataclasses import dataclass

from ..cases import Solution

Fit = Callable[[float, int], Solution]
"""Solves at a tolerance, on a number of threads."""


@dataclass(frozen=True)
class Entry:
    """One peer with one solver and one form of input.

    `prepare` converts the data, outside any timing. The peer's tolerance is searched for between
    10 ** `loosest` and 10 ** `tightest`. A Fit that is not `in_process` also takes a `cap` on its
    processor seconds, past which it raises OverCapError.
    """

    peer: str
    variant: str
    prepare: Callable[[], Fit]
    loosest: int = 0
    tightest: int = -12
    in_process: bool = True

    @property
    def name(self) -> str:
        return f"{self.peer} {self.variant}"
