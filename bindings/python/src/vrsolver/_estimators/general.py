"""LinearModel: every loss and penalty of the library as one estimator."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.metrics import accuracy_score, r2_score
from sklearn.utils import ClassifierTags, RegressorTags
from sklearn.utils.metaestimators import available_if

from .._arrays import Matrix
from .._data import Data
from .._errors import InputError
from .._fit import fit
from .._library import Array
from .._model import Covariance
from .._options import about_loss
from .base import Estimator, Settings, checked_matrix, row_weights, target
from .classes import Labels

_SECOND_COLUMNS = {"cox": "event", "binomial": "failures"}
_PASSED_ON = ("loss", "l1", "l2", "lower", "upper", "groups", "group_weights", "penalty_factors")


@dataclass(eq=False, repr=False)
class LinearModel(Estimator):
    """Any model of the library, with the parameters of vrsolver.fit(); `options` holds the rest.

    The default `l2` is 1 over the sum of the weights. With `l2=0`, `covariance` ("model", "robust"
    or "clustered") leaves standard errors in `inference_`. `columns` holds the keywords of Data
    that concern a frame, such as {"exposure": "years", "categorical": ["zone"]}.

    For "cox", `y` has two columns, of times and events. For "binomial" it may have two, of
    successes and failures. The methods take further keywords of Data, such as `offset`.
    """

    loss: Any = "squared"
    _: KW_ONLY
    l1: float = 0.0
    l2: float | None = None
    standardize: bool = False
    lower: Any = None
    upper: Any = None
    groups: ArrayLike | None = None
    group_weights: ArrayLike | None = None
    penalty_factors: Any = None
    class_weight: Any = None
    covariance: Covariance | None = None
    columns: Settings | None = None
    tol: float | None = None
    warm_start: bool = False
    n_jobs: int | None = None
    verbose: int = 0

    def _is_classifier(self) -> bool:
        return about_loss(self.loss, "labels") in ("binary", "classes")

    def _takes_amounts(self) -> bool:
        return about_loss(self.loss, "labels") in ("count", "positive")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        if self._is_classifier():
            tags.estimator_type = "classifier"
            tags.classifier_tags = ClassifierTags(multi_class=self.loss == "multinomial")
        else:
            tags.estimator_type, tags.regressor_tags = "regressor", RegressorTags()
            tags.target_tags.positive_only = self._takes_amounts()
        return tags

    def _data(self, X: Matrix, y: Array | None, columns: Settings, rows: Settings) -> Data:
        given = columns | {name: value for name, value in rows.items() if value is not None}
        if y is not None and y.ndim == 2:
            if y.shape[1] != 2:
                raise InputError(f"y has {y.shape[1]} columns; it must have one or two")
            y, given[_SECOND_COLUMNS[self.loss]] = y.T
        return Data(X, y, **given)

    def _target(self, y: ArrayLike) -> Array:
        return target(y, columns=isinstance(self.loss, str) and self.loss in _SECOND_COLUMNS)

    def _keeping_classes(
        self, labels: Labels, weights: Array | None, settings: Settings
    ) -> tuple[Array | None, Settings]:
        """The library's class weights serve only if every class ends with some weight."""
        listed = self.class_weight.values() if isinstance(self.class_weight, dict) else ()
        if all(listed) and labels.have_weight(weights).all():
            return weights, settings
        class_weight = self.class_weight or settings.get("class_weight")
        weights = labels.weighted(None if class_weight == "equal" else class_weight, weights)
        return labels.keeping_all(weights, settings | {"class_weight": None})

    def fit(
        self,
        X: Matrix,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        stratum: ArrayLike | None = None,
        cluster: ArrayLike | None = None,
    ) -> "LinearModel":
        X, y = checked_matrix(X), self._target(y)
        weights, _ = row_weights(sample_weight, len(y))
        problem = {name: getattr(self, name) for name in _PASSED_ON}
        problem["class_weight"] = self.class_weight
        labels = Labels.of(y) if self._is_classifier() else None
        if labels is not None:
            if len(labels.classes) > 2 and self.loss != "multinomial":
                raise InputError(
                    f"Only binary classification is supported by loss={self.loss!r}, but y has "
                    f"{len(labels.classes)} classes; use loss='multinomial'"
                )
            y = labels.beside(X)
            if isinstance(self.class_weight, dict):
                problem["class_weight"] = labels.by_key(self.class_weight, X)
        settings = self._settings(standardize=self.standardize, **problem)
        if labels is not None and "weight" not in (self.columns or {}):
            weights, settings = self._keeping_classes(labels, weights, settings)
        rows = {"weight": weights, "offset": offset, "stratum": stratum, "cluster": cluster}
        data = self._data(X, y, self.columns or {}, rows)
        model = self._solve(data, settings)
        inference = model.infer(data, self.covariance) if self.covariance else None
        self._keep(X, model)
        self.inference_ = inference
        if labels is not None:
            self._keep_classes(labels.classes, labels.modelled_by(model))
        return self

    def _new_rows(self, X: Matrix, rows: Settings) -> Data:
        """The model finds a frame's columns by itself, so `columns` is not applied again."""
        return self._data(self._rows(X), None, {}, rows)

    def predict(self, X: Matrix, **rows: Any) -> Array:
        """The class, or else the mean response; for Cox the relative risk."""
        data = self._new_rows(X, rows)
        if self._is_classifier():
            return self._likeliest_classes(data)
        return self.model_.predict(data)

    @available_if(_is_classifier)
    def decision_function(self, X: Matrix, **rows: Any) -> Array:
        margins = self._margins(self._new_rows(X, rows))
        if margins.shape[1:] == (2,):  # scikit-learn wants one column for two classes.
            return np.asarray(margins[:, 1] - margins[:, 0])
        return margins

    @available_if(lambda self: self.loss in ("logistic", "multinomial"))
    def predict_proba(self, X: Matrix, **rows: Any) -> Array:
        return self._probabilities(self._new_rows(X, rows))

    @available_if(lambda self: self.loss == "cox")
    def predict_survival(self, X: Matrix, times: ArrayLike, **rows: Any) -> Array:
        data = self._new_rows(X, rows)
        return self.model_.predict_survival(data, times)

    def score(
        self, X: Matrix, y: ArrayLike, sample_weight: ArrayLike | None = None, **rows: Any
    ) -> float:
        """Accuracy, concordance, the share of a family's deviance that is explained, or R²."""
        if not self._takes_amounts() and self.loss not in tuple(_SECOND_COLUMNS):
            metric = accuracy_score if self._is_classifier() else r2_score
            return float(metric(y, self.predict(X, **rows), sample_weight=sample_weight))
        X, y, rows = self._rows(X), self._target(y), {"weight": sample_weight, **rows}
        data = self._data(X, y, self.columns or {}, rows)
        if self.loss == "cox":
            return self.model_.score(data, "concordance")
        family = self.model_.parameters | {"loss": self.loss, "l1": 0, "l2": 1}
        intercept_alone = fit(data, lower=0, upper=0, tolerance=1e-12, **family)
        return 1 - self.model_.score(data) / intercept_alone.score(data)
