"""What is kept between runs: the lowest objectives seen, and each build's finished cases."""

import hashlib
import json
import math
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..datasets import Array, scratch
from .cases import LENGTH, PathCase


def file(name: str) -> Path:
    folder = scratch() / "paths"
    folder.mkdir(exist_ok=True)
    return folder / f"{name}.json"


def read(name: str) -> Any:  # noqa: ANN401
    return json.loads(file(name).read_text()) if file(name).exists() else None


def write(name: str, content: object) -> None:
    """An interrupted run leaves no half of a file."""
    partial = file(name).with_suffix(".partial")
    partial.write_text(json.dumps(content))
    partial.replace(file(name))


def _lowest(case: PathCase) -> Array:
    return np.array(read(f"lowest-{case.name}") or [math.inf] * LENGTH)


def note_objectives(case: PathCase, objectives: list[float]) -> None:
    """Each is F at a real point, so it bounds the optimum whichever solver or build found it."""
    lowest, fitted = _lowest(case), slice(len(objectives))
    lowest[fitted] = np.minimum(lowest[fitted], objectives)
    write(f"lowest-{case.name}", lowest.tolist())


def excesses(case: PathCase, objectives: list[float]) -> Array:
    return np.asarray(objectives / _lowest(case)[: len(objectives)] - 1)


@dataclass(frozen=True)
class Timing:
    """`objectives` and `failure` are as in a Run."""

    variant: str
    seconds: float
    objectives: list[float]
    failure: str


@dataclass(frozen=True)
class Record:
    """One stage of one case, by solver. Those in `slow` entered, but were not timed."""

    timings: dict[str, Timing]
    slow: list[str] = field(default_factory=list)
    cap: float = math.inf


class Records:
    """Those of one build of the library, which is known by its content."""

    def __init__(self, library: Path) -> None:
        self._build = hashlib.sha256(library.read_bytes()).hexdigest()[:12]

    def _name(self, stage: str, case: PathCase) -> str:
        return f"record-{self._build}-{stage}-{case.name}"

    def get(self, stage: str, case: PathCase) -> Record | None:
        if (saved := read(self._name(stage, case))) is None:
            return None
        timings = {solver: Timing(**fields) for solver, fields in saved.pop("timings").items()}
        return Record(timings, **saved)

    def put(self, stage: str, case: PathCase, record: Record) -> None:
        write(self._name(stage, case), asdict(record))

    def forget(self, stage: str, case: PathCase) -> None:
        file(self._name(stage, case)).unlink(missing_ok=True)
