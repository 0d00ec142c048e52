"""LogisticRegression and LogisticRegressionCV."""

import math
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from itertools import groupby
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import ClassifierMixin
from sklearn.model_selection import check_cv

from .._arrays import Matrix
from .._data import Data
from .._errors import InputError
from .._fit import fit_splits
from .._library import Array
from .._path import Path
from .._tables import rereadable
from .base import Estimator, Settings, checked_matrix, row_weights, target, with_least_norm
from .classes import Labels
from .folds import batches, held_out, plot_folds
from .parameters import number
from .routing import Router, for_classes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RATIOS = {"l2": 0.0, "l1": 1.0}


@dataclass(eq=False, repr=False, kw_only=True)
class _Logistic(ClassifierMixin, Estimator):
    dual: bool = False
    tol: float = 1e-4
    intercept_scaling: float = 1
    class_weight: Any = None
    random_state: Any = None
    solver: str = "lbfgs"
    max_iter: int = 100
    verbose: int = 0
    n_jobs: int | None = None

    _solvers = ("lbfgs", "liblinear", "newton-cg", "newton-cholesky", "sag", "saga")

    def _l1_ratio(self, penalty: str | None, ratio: float | None) -> float:
        """`penalty`, which scikit-learn is retiring, overrides the ratio as it does there."""
        if penalty in _RATIOS:
            return _RATIOS[penalty]
        if penalty not in ("deprecated", "elasticnet", None):
            raise InputError(f"penalty is {penalty!r}; it must be l1, l2, elasticnet or None")
        return number("l1_ratio", ratio if penalty == "elasticnet" else ratio or 0, 1)

    def _problem(self, labels: Labels, **penalties: float) -> Settings:
        if self.solver == "liblinear" and self.fit_intercept:
            raise InputError(
                "solver='liblinear' penalises the intercept, which vrsolver never does; leave out "
                "solver, or set fit_intercept=False"
            )
        loss = "logistic" if len(labels.classes) == 2 else "multinomial"
        return self._settings(loss=loss, **penalties)

    def _fit(
        self, X: Matrix, labels: Labels, weights: Array | None, C: float, ratio: float
    ) -> None:
        total = len(labels.y) if weights is None else weights.sum()
        penalty = 1 / (C * total) if total else 0.0  # The library refuses a total of 0.
        settings = self._problem(labels, l1=penalty * ratio, l2=penalty * (1 - ratio))
        weights, settings = labels.keeping_all(weights, with_least_norm(settings, penalty))
        data = Data(X, labels.beside(X), weight=weights)
        self._keep(X, self._solve(data, settings))
        self._keep_classes(labels.classes, labels.modelled_by(self.model_))

    def decision_function(self, X: Matrix) -> Array:
        return self._margins(self._rows(X))

    def predict(self, X: Matrix) -> Array:
        return self._likeliest_classes(self._rows(X))

    def predict_proba(self, X: Matrix) -> Array:
        return self._probabilities(self._rows(X))

    def predict_log_proba(self, X: Matrix) -> Array:
        return np.asarray(np.log(self.predict_proba(X)))

    @property
    def n_iter_(self) -> Array:
        return np.array([len(self.report_.trace)])


@dataclass(eq=False, repr=False)
class LogisticRegression(_Logistic):
    """scikit-learn's LogisticRegression, with `gap_`, `report_` and `model_`.

    `solver`, `dual`, `max_iter`, `intercept_scaling`, `random_state` and a `tol` above 1e-8 have no
    effect. `solver="liblinear"` with an intercept is another model, and is refused.
    """

    penalty: str | None = "deprecated"
    _: KW_ONLY
    C: float = 1.0
    l1_ratio: float | None = 0.0
    warm_start: bool = False

    def fit(
        self, X: Matrix, y: ArrayLike, sample_weight: ArrayLike | None = None
    ) -> "LogisticRegression":
        ratio = self._l1_ratio(self.penalty, self.l1_ratio)
        C = math.inf if self.penalty is None else number("C", self.C, positive=True)
        X, labels = checked_matrix(X), Labels.of(target(y))
        weights, _ = row_weights(sample_weight, len(labels.y))
        self._fit(X, labels, labels.weighted(self.class_weight, weights), C, ratio)
        return self


@dataclass(eq=False, repr=False, kw_only=True)
class LogisticRegressionCV(Router, _Logistic):
    """scikit-learn's LogisticRegressionCV. See LogisticRegression; `refit=False` is refused."""

    Cs: ArrayLike = 10
    l1_ratios: ArrayLike | None = None
    cv: Any = None
    penalty: str = "deprecated"
    scoring: Any = None
    refit: bool = True
    use_legacy_attributes: bool = True

    _scoring_methods = ("fit", "score")
    _default_scoring = "accuracy"

    def _grid(self) -> tuple[Array, list[float]]:
        if not self.refit:
            raise InputError("refit=False averages the folds' models, which is not supported")
        if self.penalty is None:
            raise InputError("penalty is None, which leaves nothing to cross-validate")
        Cs = np.logspace(-4, 4, int(self.Cs)) if isinstance(self.Cs, Integral) else self.Cs
        ratios: list[float | None] = [None]
        if self.l1_ratios is not None and self.penalty not in _RATIOS:
            ratios = np.ravel(self.l1_ratios).tolist()
        return (
            np.array([number("Cs", C, positive=True) for C in np.ravel(Cs)]),
            [self._l1_ratio(self.penalty, ratio) for ratio in ratios],
        )

    def _paths(
        self, data: Data, labels: Labels, training: Array, Cs: Array, ratio: float
    ) -> Iterator[Path]:
        """One for each row of weights. A split that trains on one class has settings of its own."""
        settings = self._problem(labels, l1_ratio=ratio)
        settings = settings if ratio else with_least_norm(settings, 1 / Cs)
        kept = [labels.keeping_all(weights, settings) for weights in training]
        for _, run in groupby(range(len(kept)), lambda split: id(kept[split][1])):
            splits = list(run)
            weights = np.array([kept[split][0] for split in splits])
            penalties = 1 / (Cs * training[splits].sum(axis=1, keepdims=True))
            yield from fit_splits(data, weights, None, penalties, kept[splits[0]][1])

    def fit(
        self,
        X: Matrix,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        **params: Any,
    ) -> "LogisticRegressionCV":
        """`groups` are for a splitter that needs them, and `params` for metadata routing."""
        Cs, ratios = self._grid()
        X, labels = rereadable(checked_matrix(X)), Labels.of(target(y))
        weights, _ = row_weights(sample_weight, len(labels.y))
        splitting = self._for_splitter(groups, weights, params)
        scoring = self._for_scorer("fit", weights, params, groups=groups)
        scorer = for_classes(self._scorer(), labels.classes, in_folds=True)
        fit_weights = labels.weighted(self.class_weight, weights)
        matrix = Data(X, labels.numbers).design().matrix
        splits = check_cv(self.cv, labels.y, classifier=True).split(matrix, labels.y, **splitting)
        scores, paths, scored = [], [], LogisticRegression()
        data = Data(matrix, labels.numbers)
        for times, tests in batches(splits, len(labels.y)):
            training = times if fit_weights is None else times * fit_weights
            by_ratio = [self._paths(data, labels, training, Cs, ratio) for ratio in ratios]
            for test, *fitted in zip(tests, *by_ratio, strict=True):
                score = held_out(scorer, test, matrix, labels.y, scoring)
                for model in (model for path in fitted for model in path.models):
                    scored._keep(matrix, model)
                    scored._keep_classes(labels.classes, labels.modelled_by(model))
                    scores.append(score(scored))
                    intercepts = [scored.intercept_] if self.fit_intercept else []
                    paths.append(np.column_stack([scored.coef_, *intercepts]))
        self._scores = np.reshape(scores, (-1, len(ratios), len(Cs)))
        totals = self._scores.sum(axis=0).T
        best_C, best_ratio = np.unravel_index(totals.argmax(), totals.shape)
        self._fit(X, labels, fit_weights, float(Cs[best_C]), ratios[best_ratio])
        self.Cs_, self.l1_ratios_ = Cs, np.array(ratios)
        self.C_: Any = float(Cs[best_C])
        self.l1_ratio_: Any = ratios[best_ratio]
        self.scores_: Any = self._scores
        self.coefs_paths_: Any = np.reshape(paths, (*self._scores.shape, *paths[0].shape))
        if self.use_legacy_attributes:
            self._use_legacy_attributes(labels.classes)
        return self

    def _use_legacy_attributes(self, classes: Array) -> None:
        """One value for each class but the first of two, and no axis for a ratio not given."""

        def by_fold_and_c(values: Array) -> Array:
            return values[:, 0] if self.l1_ratios is None else values.swapaxes(1, 2)

        keys = classes[1:] if len(classes) == 2 else classes
        self.C_, self.l1_ratio_ = np.full(len(keys), self.C_), np.full(len(keys), self.l1_ratio_)
        self.scores_ = dict.fromkeys(keys, by_fold_and_c(self.scores_))
        paths = self.coefs_paths_
        self.coefs_paths_ = {key: by_fold_and_c(paths[..., k, :]) for k, key in enumerate(keys)}

    def score(
        self, X: Matrix, y: ArrayLike, sample_weight: ArrayLike | None = None, **params: Any
    ) -> float:
        """By `scoring`. `params` are for metadata routing."""
        self._fitted()
        scorer = for_classes(self._scorer(), self.classes_, in_folds=False)
        return float(scorer(self, X, y, **self._for_scorer("score", sample_weight, params)))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the mean held-out score against C, with a line for each l1_ratio."""
        self._fitted()
        grids = np.tile(self.Cs_, (len(self.l1_ratios_), 1))
        return plot_folds(ax, ("C", "score"), grids, self._scores, np.ravel(self.C_)[0])
