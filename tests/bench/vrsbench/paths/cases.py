"""The paths that glmnet(x, y, family) and vrsolver(x, y, family) fit, and their objective."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..cases import losses
from ..datasets import Array, Dataset, load
from ..timing import Elapsed

LENGTH = 100
RIDGE_START = 1000  # A ridge path starts at this multiple of the lasso's first penalty.
BATCH = 10  # The penalties whose margins are held at once.


@dataclass(frozen=True)
class Run:
    """One call of a solver. If it was judged, `objectives` has F at each penalty that it fitted."""

    elapsed: Elapsed
    objectives: list[float] = field(default_factory=list)
    failure: str = ""


@dataclass(frozen=True)
class PathCase:
    """`alpha` is glmnet's: 1 for the lasso, and 0 for ridge."""

    name: str
    data_name: str
    loss: str
    alpha: float = 1

    @property
    def data(self) -> Dataset:
        return load(self.data_name)

    @cached_property
    def means(self) -> Array:
        return np.ravel(np.asarray(self.data.sparse.sum(axis=0) / self.data.rows))

    @cached_property
    def varies(self) -> Array:
        columns = self.data.by_columns("sparse")
        return np.ravel(columns.max(axis=0).toarray() > columns.min(axis=0).toarray())

    @cached_property
    def deviations(self) -> Array:
        """Each column's population standard deviation, or 1 if it is constant."""
        matrix, rows, cols = self.data.sparse, self.data.rows, self.data.cols
        stored = np.bincount(matrix.indices, (matrix.data - self.means[matrix.indices]) ** 2, cols)
        zeros = rows - np.bincount(matrix.indices, minlength=cols)
        return np.where(self.varies, np.sqrt((stored + zeros * self.means**2) / rows), 1)

    @cached_property
    def zeroing_penalty(self) -> float:
        """The smallest l1 at which every coefficient is 0."""
        targets = self.data.labels[:, None]
        if self.loss in ("logistic", "multinomial"):
            targets = targets == np.unique(targets)
        slopes = self.data.sparse.T @ (targets - targets.mean(axis=0)) / self.data.rows
        return float((np.abs(slopes).max(axis=1) / self.deviations).max())

    @property
    def _ridge_divisor(self) -> float:
        """glmnet fits a gaussian response scaled to unit spread, which divides its ridge term."""
        return float(self.data.labels.std()) if self.loss == "squared" and self.alpha == 0 else 1

    @property
    def penalties(self) -> Array:
        """The l1 of each fit, or for ridge its l2."""
        first = self.zeroing_penalty * (RIDGE_START if self.alpha == 0 else 1) / self._ridge_divisor
        ratio = 1e-2 if self.data.rows < self.data.cols else 1e-4
        return np.asarray(np.geomspace(first, first * ratio, LENGTH))

    @property
    def lambdas(self) -> Array:
        """The penalties in glmnet's units."""
        return self.penalties * self._ridge_divisor

    def objectives(self, weights: Array, intercepts: Array) -> list[float]:
        """F at the first penalties, without any solver's help. Each argument has a row for each."""
        data, values = self.data, []
        matrix = data.by_rows(data.forms()[-1])
        for start in range(0, len(weights), BATCH):
            batch = slice(start, start + BATCH)
            count = len(weights[batch])
            lines = weights[batch].reshape(-1, data.cols)
            margins = np.ascontiguousarray((matrix @ lines.T + intercepts[batch].ravel()).T)
            scaled = lines * self.deviations
            sizes = (scaled**2 / 2 if self.alpha == 0 else np.abs(scaled)).reshape(count, -1)
            means = [losses(self.loss, data.labels, m).mean() for m in np.split(margins, count)]
            values += list(means + self.penalties[batch][:count] * sizes.sum(axis=1))
        return [float(value) if np.isfinite(value) else np.inf for value in values]


# Roughly from quick to slow. They are started from the end, so that the cores finish together.
CASES = {
    case.name: case
    for case in (
        PathCase("cadata-gaussian", "cadata", "squared"),
        PathCase("splice", "splice", "logistic"),
        PathCase("leu", "leu", "logistic"),
        PathCase("prostate", "prostate", "logistic"),
        PathCase("pd_speech", "pd_speech", "logistic"),
        PathCase("bike_hour-poisson", "bike_hour", "poisson"),
        PathCase("a9a", "a9a", "logistic"),
        PathCase("ijcnn1", "ijcnn1", "logistic"),
        PathCase("insteval-gaussian", "insteval", "squared"),
        PathCase("dna-multinomial", "dna", "multinomial"),
        PathCase("genotypes-gaussian", "genotypes", "squared"),
        PathCase("grants", "grants", "logistic"),
        PathCase("bemtpl97-poisson", "bemtpl97", "poisson"),
        PathCase("w7a", "w7a", "logistic"),
        PathCase("genotypes-ridge", "genotypes", "squared", alpha=0),
        PathCase("news20-gaussian", "news20_tfidf", "squared"),
        PathCase("news20", "news20_tfidf", "logistic"),
        PathCase("fashion-gaussian", "fashion10k", "squared"),
        PathCase("news20-ridge", "news20_tfidf", "logistic", alpha=0),
        PathCase("letter-multinomial", "letter_scale", "multinomial"),
    )
}
