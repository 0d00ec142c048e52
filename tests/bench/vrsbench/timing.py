"""Clocks."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Elapsed:
    """Results use wall time. Calibration uses processor time, which a busy machine hardly moves."""

    wall: float
    processor: float


def timed(work: Callable[[], T]) -> tuple[T, Elapsed]:
    processor, wall = time.thread_time(), time.perf_counter()
    result = work()
    return result, Elapsed(time.perf_counter() - wall, time.thread_time() - processor)


def wait_until_idle() -> None:
    """After a threaded fit, BLAS and OpenMP workers spin on a core that the next solver needs."""
    nap, most_naps = 0.02, 100
    for _ in range(most_naps):
        before = time.process_time()
        time.sleep(nap)
        if time.process_time() - before < nap / 10:
            return


def interleaved_medians(measures: dict[T, Callable[[], float]], rounds: int) -> dict[T, float]:
    """Takes each measurement in turn, so that a drift in the machine's speed affects all alike."""
    samples = [{name: measure() for name, measure in measures.items()} for _ in range(rounds)]
    return {name: median(sample[name] for sample in samples) for name in measures}
