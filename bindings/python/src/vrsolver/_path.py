"""Fits over a sequence of penalties, and their cross-validation."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse

from ._arrays import Matrix
from ._data import Encoded, spread
from ._errors import InputError
from ._library import Array, Handle, Readout
from ._model import Model
from ._options import about_loss
from ._report import Report

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def penalty_axes(ax: "Axes | None", x: str, y: str) -> "Axes":
    if ax is None:
        from matplotlib import pyplot  # It is optional.

        ax = pyplot.subplots()[1]
    ax.set(xscale="log", xlabel=x, ylabel=y)
    return ax


class Path(Readout):
    """A model for each penalty. `status` is that of the first fit that stopped early, if any."""

    def __init__(self, handle: Handle, status: str) -> None:
        super().__init__(handle)
        self.status, self._length = status, handle.integer("length")

    def __len__(self) -> int:
        return self._length

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self)} penalties, {self.status}>"

    def _values(self, name: str) -> Array:
        return self._handle.array("values", len(self), name)

    def _copies(self, kind: str) -> list[Handle]:
        path, call = self._handle, f"path_{kind}"
        return [Handle(kind, path.library).create(call, path, index) for index in range(len(self))]

    @cached_property
    def penalties(self) -> Array:
        return self._values("penalty")

    @cached_property
    def nonzeros(self) -> Array:
        return self._values("nonzeros").astype(np.int64)

    @cached_property
    def sparse_coefficients(self) -> Matrix:
        """A CSR matrix with a row for each penalty, or for each of its classes in turn."""
        rows = len(self) * self._handle.integer("outputs")
        count = self._handle.integer("nonzeros")
        offsets, columns = np.empty(rows + 1, np.int64), np.empty(count, np.int32)
        values = self._handle.array("coefficients", count, offsets, offsets.size, columns)
        shape = (rows, self._handle.integer("cols"))
        return scipy.sparse.csr_matrix((values, columns, offsets), shape)

    @cached_property
    def intercepts(self) -> Array:
        """A row for each penalty, and a column for each output."""
        return self._handle.array("intercepts", (len(self), self._handle.integer("outputs")))

    @cached_property
    def reports(self) -> list[Report]:
        return [Report(handle) for handle in self._copies("report")]

    @cached_property
    def models(self) -> list[Model]:
        return list(map(Model, self._copies("model"), self.reports))

    def plot(self, ax: "Axes | None" = None, output: int = 0) -> "Axes":
        """Draws each coefficient of one output against the penalty, unless it is always 0."""
        numbers = np.arange(self.intercepts.size).reshape(self.intercepts.shape)
        rows = self.sparse_coefficients[numbers[:, output]]
        ax, names = penalty_axes(ax, "penalty", "coefficient"), self.models[0].names
        used = np.unique(rows.indices)
        for column, values in zip(used, rows[:, used].toarray().T, strict=True):
            ax.plot(self.penalties, values, label=names[column] if names else f"x{column}")
        return ax


class CrossValidation(Path):
    """A path on all rows, with each penalty's held-out scores. `measure` chose the best."""

    def __init__(
        self, handle: Handle, status: str, data: Encoded, options: Mapping[str, Any]
    ) -> None:
        super().__init__(handle, status)
        loss = options.get("loss") or "logistic"
        self._loss = loss if isinstance(loss, str) else "custom"
        self.measure: str = options.get("cv_measure") or "deviance"
        self._keeps_predictions = options.get("keep_predictions") in (True, "true")
        self._kept, self._rows, self._fitted_rows = data.kept, data.rows, data.integer("rows")
        self.best_index = handle.integer("best_index")
        self.one_se_index = handle.integer("one_se_index")

    def _by_measure(self, suffix: str) -> dict[str, Array]:
        measures = about_loss(self._loss, "measures").split(",")
        return {measure: self._values(f"cv_{measure}{suffix}") for measure in measures}

    def _chosen(self, index: int) -> Model:
        if index < 0:
            raise InputError(f"no penalty was scored before the stop at {self.status}")
        return self.models[index]

    @cached_property
    def scores(self) -> dict[str, Array]:
        """For each measure that the loss has, its mean over the folds at each penalty."""
        return self._by_measure("")

    @cached_property
    def standard_errors(self) -> dict[str, Array]:
        return self._by_measure("_se")

    @property
    def best_model(self) -> Model:
        return self._chosen(self.best_index)

    @property
    def one_se_model(self) -> Model:
        """That of the largest penalty within one standard error of the best."""
        return self._chosen(self.one_se_index)

    @cached_property
    def folds(self) -> Array:
        """Each row's fold, from 0; -1 for one that was dropped or has no weight."""
        folds = self._handle.array("folds", self._fitted_rows, dtype=np.int32)
        return spread(folds, self._kept, self._rows, -1)

    @cached_property
    def predictions(self) -> Array | None:
        """With `keep_predictions`: each row's held-out margins, with a column for each penalty."""
        if not self._keeps_predictions:
            return None
        outputs = self.models[0].shape[0]
        shape = (self._fitted_rows, outputs) if outputs > 1 else (self._fitted_rows,)
        margins = [self._handle.array("predictions", shape, index) for index in range(len(self))]
        return spread(np.stack(margins, axis=1), self._kept, self._rows)

    def plot_scores(self, ax: "Axes | None" = None, measure: str | None = None) -> "Axes":
        """Draws a measure and its standard error against the penalty, and marks both choices."""
        measure = measure or self.measure
        if measure not in self.scores:
            raise InputError(f"measure is {measure!r}; it must be one of {', '.join(self.scores)}")
        ax = penalty_axes(ax, "penalty", measure)
        ax.errorbar(self.penalties, self.scores[measure], self.standard_errors[measure], fmt=".")
        for index, style in ((self.best_index, "--"), (self.one_se_index, ":")):
            if index >= 0:
                ax.axvline(self.penalties[index], color="grey", linestyle=style)
        return ax
