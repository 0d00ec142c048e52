"""The fits that are tried on a table."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import scipy.sparse

from .. import library
from .penalty import Penalty
from .sources import Task, draw, pick

# Options beside the loss. "path" is an automatic lasso path.
PENALTIES: dict[str, dict[str, float]] = {
    "none": {"l2": 0},
    "ridge": {},
    "lasso": {"l1": 0.01, "l2": 0},
    "path": {},
}
VARIANTS = list(product(("raw", "std"), ("dense", "sparse")))
PATH_ONE_IN = 3  # A path is 100 fits, so by default only this share of the losses gets one.
MOST_SECONDS = 10  # So that a fit that hangs is counted, as unfinished.


@dataclass(frozen=True)
class Case:
    table: str
    loss: str
    penalty_name: str
    scaling: str
    form: str

    @property
    def id(self) -> str:
        return f"{self.table}/{self.loss}/{self.penalty_name}/{self.scaling}/{self.form}"

    @property
    def is_path(self) -> bool:
        return self.penalty_name == "path"

    @property
    def settings(self) -> library.Settings:
        standardize = "true" if self.scaling == "std" else "false"
        return {"loss": self.loss, "standardize": standardize, **PENALTIES[self.penalty_name]}

    def penalty(self, task: Task, report: library.Report) -> Penalty:
        """What was asked for. Only a path chooses its own."""
        if self.is_path:
            return Penalty(report.l1, 0, self.scaling == "std")
        given = PENALTIES[self.penalty_name]
        l2 = given.get("l2", 1 / len(task.labels))
        return Penalty(given.get("l1", 0), l2, self.scaling == "std")

    def fit(self, task: Task) -> list[library.Result]:
        matrix = task.matrix if self.form == "dense" else scipy.sparse.csr_matrix(task.matrix)
        settings = {**self.settings, "max_seconds": MOST_SECONDS}
        if self.is_path:
            return library.fit_path(matrix, task.labels, settings)
        return [library.fit(matrix, task.labels, settings)]


def cases(table: str, loss: str, every_variant: bool) -> Iterator[Case]:
    """Each penalty, in every variant or in one that a hash picks."""
    for penalty in PENALTIES:
        if penalty == "path" and not every_variant and draw(table, loss) % PATH_ONE_IN:
            continue
        variants = VARIANTS if every_variant else [pick(VARIANTS, table, loss, penalty)]
        for variant in variants:
            yield Case(table, loss, penalty, *variant)
