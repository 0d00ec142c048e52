"""A fitted linear model."""

import ctypes
import os
import warnings
from contextlib import suppress
from functools import cached_property
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _header as h
from ._arrays import Matrix, doubles, vector
from ._data import Data, Encoded, by_position, spread
from ._errors import Error, InputError
from ._inference import Inference
from ._library import Array, FilePath, Handle, c_text
from ._options import Options, about_loss
from ._report import Report
from ._tables import Column, columns_of, is_frame

Prediction = Literal["response", "margin", "probability", "class"]
Covariance = Literal["model", "robust", "clustered"]


class Hazard(NamedTuple):
    """The steps of a cumulative baseline hazard, by stratum and then by time."""

    strata: Array
    times: Array
    hazards: Array


def _choice(name: str, value: str, choices: object, prefix: str) -> int:
    """The header's constant for one of the words of the Literal `choices`."""
    if value not in get_args(choices):
        raise InputError(f"{name} is {value!r}; it must be one of {', '.join(get_args(choices))}")
    return int(getattr(h, f"{prefix}_{value.upper()}"))


def frozen(array: Array) -> Array:
    """Predictions come from the library's copy, which a change here would not reach."""
    array.flags.writeable = False
    return array


def _unpickle(saved: bytes, report: Report | None, settings: dict[str, Any]) -> "Model":
    model = Model.from_bytes(saved)
    model.report, model._settings = report, settings
    return model


class Model:
    """From fit(), a path, or load(). It has one output, or if multinomial one for each class.

    `report` is None unless the model comes from a fit.
    """

    def __init__(
        self, handle: Handle, report: Report | None = None, settings: dict[str, Any] | None = None
    ) -> None:
        self._handle, self.report, self._settings = handle, report, settings or {}

    @classmethod
    def from_coefficients(
        cls, loss: str, coefficients: ArrayLike, intercepts: ArrayLike, classes: ArrayLike = ()
    ) -> "Model":
        """A model of known values, with a row of `coefficients` for each output."""
        values = np.atleast_2d(doubles(coefficients, "coefficients"))
        if values.ndim != 2:
            raise InputError(f"coefficients has the shape {values.shape}; it must be a matrix")
        outputs, cols = values.shape
        constants = vector(np.atleast_1d(intercepts), "intercepts", outputs)
        labels = doubles(classes, "classes")
        arguments = (values, constants, labels if labels.size else None, labels.size)
        return cls(Handle("model").create("model_create", loss, cols, outputs, *arguments))

    @classmethod
    def load(cls, path: FilePath) -> "Model":
        """Reads the library's format, whichever binding wrote it."""
        return cls(Handle("model").create("model_load", c_text(os.fsencode(path))))

    @classmethod
    def from_bytes(cls, saved: bytes) -> "Model":
        buffer = np.frombuffer(saved, np.uint8)
        return cls(Handle("model").create("model_deserialize", buffer, buffer.size))

    def save(self, path: FilePath) -> None:
        """Writes the library's format. A failure leaves any previous file whole."""
        self._handle.call("save", c_text(os.fsencode(path)))

    def to_bytes(self) -> bytes:
        size = self._handle.read(ctypes.c_int64, "serialize", None, 0)
        buffer = ctypes.create_string_buffer(size.value)
        self._handle.call("serialize", buffer, size, ctypes.byref(size))
        return buffer.raw

    def __reduce__(self) -> tuple[Any, ...]:
        settings = dict(self._settings)
        if self.loss == "custom":  # A function may not pickle, and predictions do not need it.
            settings.pop("loss", None)
        return _unpickle, (self.to_bytes(), self.report, settings)

    def __repr__(self) -> str:
        nonzeros = self._handle.integer("nonzeros")
        return f"<Model: {self.loss}, {self.shape[1]} columns, {nonzeros} non-zero coefficients>"

    @cached_property
    def loss(self) -> str:
        return self._handle.text("loss")

    @property
    def status(self) -> str:
        """How its fit ended."""
        return self._handle.library.status_name(self._handle.integer("status"))

    @property
    def parameters(self) -> dict[str, float | str]:
        """The penalties as fitted, and the loss's own option if it has one."""
        names = filter(None, ["l1", "l2", about_loss(self.loss, "parameter")])
        handle = self._handle
        return {name: handle.text(name) if name == "ties" else handle.real(name) for name in names}

    @cached_property
    def shape(self) -> tuple[int, int]:
        """The outputs and the columns."""
        return self._handle.integer("outputs"), self._handle.integer("cols")

    @cached_property
    def coefficients(self) -> Array:
        """A row for each output."""
        return frozen(self._handle.array("coefficients", self.shape))

    @property
    def sparse_coefficients(self) -> Matrix:
        """The same as a CSR matrix, which a very wide model needs."""
        count = self._handle.integer("nonzeros")
        outputs, columns = np.empty((2, count), np.int64)
        values = self._handle.array("nonzeros", count, outputs, columns)
        return scipy.sparse.csr_matrix((values, (outputs, columns)), self.shape)

    @cached_property
    def intercepts(self) -> Array:
        return frozen(self._handle.array("intercepts", self.shape[0]))

    @cached_property
    def _labels(self) -> Array:
        return self._handle.array("classes", self._handle.integer("classes"))

    @cached_property
    def classes(self) -> Array:
        """The labels in rising order, or their names; none for regression."""
        names = self._handle.names("classes")
        return frozen(np.array(names, object) if names else self._labels)

    @cached_property
    def names(self) -> list[str]:
        """Of the coefficients, as "price" or "city=Paris"; none unless it was fitted on a frame."""
        return self._handle.names("coefficients")

    @cached_property
    def columns(self) -> list[Column]:
        """Of the frame that it was fitted on: the features, and then those with other roles."""
        return columns_of(self._handle)

    def _as_data(self, X: Data | Matrix) -> Data:
        if isinstance(X, Data):
            return X
        return Data(by_position(X) if is_frame(X) and not self.columns else X)

    @cached_property
    def _needs_offsets(self) -> bool:
        """Of a matrix model. A frame's column of offsets is found by name."""
        with suppress(Error):  # An older library does not remember.
            return bool(self._handle.integer("has_offsets")) and not self.columns
        return False

    def _encoded(self, X: Data | Matrix, labelled: bool = False) -> Encoded:
        data = self._as_data(X)._for_model(self._handle, labelled)
        if self._needs_offsets and data.integer("rows") and not data.integer("has_offsets"):
            warnings.warn(
                "the model was fitted with offsets, but these rows have none, so each counts as 0",
                stacklevel=3,
            )
        return data

    def _fill(self, name: str, data: Encoded, shape: tuple[int, ...], *arguments: object) -> Array:
        values = np.empty((data.integer("rows"), *shape))
        self._handle.library.call(name, self._handle, data, *arguments, values, values.size)
        return values

    def predict(self, X: Data | Matrix, kind: Prediction = "response") -> Array:
        """A value a row, or a column for each class. A row that was dropped gets NaN."""
        code, data = _choice("kind", kind, Prediction, "PREDICT"), self._encoded(X)
        width = {"class": 1, "probability": len(self._labels)}.get(kind, self.shape[0])
        values = self._fill("predict", data, (width,) if width > 1 else (), code)
        if kind == "class" and self.columns:
            values = self.classes[np.searchsorted(self._labels, values)]
        return spread(values, data.kept, data.rows)

    def predict_survival(self, X: Data | Matrix, times: ArrayLike) -> Array:
        """For Cox: each row's chance of surviving past each of the `times`."""
        data, moments = self._encoded(X), doubles(times, "times").ravel()
        chances = self._fill("predict_survival", data, (moments.size,), moments, moments.size)
        return spread(chances, data.kept, data.rows)

    def baseline_hazard(self) -> Hazard:
        """For Cox: that of a row whose margin is 0."""
        steps = self._handle.integer("hazard_steps")
        strata, times = np.empty(steps, np.int32), np.empty(steps)
        hazards = self._handle.array("baseline_hazard", steps, strata, times)
        names = self._handle.names("strata")
        return Hazard(np.array(names, object)[strata] if names else strata, times, hazards)

    def score(self, data: Data | Matrix, measure: str = "deviance") -> float:
        """Any value of the option `cv_measure`, on labelled data or a frame like the fit's."""
        arguments = self._handle, self._encoded(data, labelled=True), measure
        return float(self._handle.library.read(ctypes.c_double, "score", *arguments).value)

    def infer(self, data: Data, covariance: Covariance = "model", **options: Any) -> Inference:
        """Standard errors of an unpenalised fit, from its data.

        The model remembers the options of fit(). One that was loaded needs them again.
        """
        kind = _choice("covariance", covariance, Covariance, "COVARIANCE")
        known = self._settings or {"loss": self.loss, **self.parameters}
        settings, handle = Options(known | options), Handle("inference")
        encoded = data._for_fit(settings)
        settings.complete(encoded)
        clusters = encoded.clusters if covariance == "clustered" else None
        settings.run("infer", self._handle, encoded, settings, kind, clusters, handle.out)
        names = [*(self.names or (f"x{j}" for j in range(self.shape[1]))), "(intercept)"]
        if self.shape[0] > 1:
            labels = [label if isinstance(label, str) else f"{label:g}" for label in self.classes]
            names = [f"{label}: {name}" for label in labels for name in names]
        return Inference(handle, names)
