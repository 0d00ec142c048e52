"""PoissonRegressor, GammaRegressor and TweedieRegressor."""

from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike
from sklearn.base import RegressorMixin
from sklearn.metrics import d2_tweedie_score

from .._arrays import Matrix, doubles
from .._data import Data
from .._errors import InputError
from .._library import Array
from .base import Estimator, Settings, checked_matrix, row_weights, target, with_least_norm
from .parameters import number

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(eq=False, repr=False, kw_only=True)
class _Regressor(RegressorMixin, Estimator):
    alpha: float = 1.0
    solver: str = "lbfgs"
    max_iter: int = 100
    tol: float = 1e-4
    warm_start: bool = False
    verbose: int = 0

    _solvers = ("lbfgs", "newton-cholesky")
    # The variance is proportional to this power of the mean.
    _power = 0.0

    def _loss(self) -> Settings:
        named = {0.0: "squared", 1.0: "poisson", 2.0: "gamma"}
        if self._power in named:
            return {"loss": named[self._power]}
        return {"loss": "tweedie", "tweedie_power": self._power}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = self._power != 0
        return tags

    def fit(self, X: Matrix, y: ArrayLike, sample_weight: ArrayLike | None = None) -> "Self":
        l2 = number("alpha", self.alpha)
        settings = with_least_norm(self._settings(l1=0.0, l2=l2, **self._loss()), l2)
        X, y = checked_matrix(X), doubles(target(y), "y")
        weights, _ = row_weights(sample_weight, len(y))
        self._keep(X, self._solve(Data(X, y, weight=weights), settings))
        return self

    def predict(self, X: Matrix) -> Array:
        X = self._rows(X)
        return self.model_.predict(X)

    def score(self, X: Matrix, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """The share of the deviance that is explained."""
        means = self.predict(X)
        return float(d2_tweedie_score(y, means, sample_weight=sample_weight, power=self._power))


class PoissonRegressor(_Regressor):
    """scikit-learn's PoissonRegressor, with `gap_`, `report_` and `model_`.

    `solver`, `max_iter` and a `tol` above 1e-8 have no effect.
    """

    _power = 1


class GammaRegressor(_Regressor):
    """scikit-learn's GammaRegressor. See PoissonRegressor."""

    _power = 2


@dataclass(eq=False, repr=False, kw_only=True)
class TweedieRegressor(_Regressor):
    """scikit-learn's TweedieRegressor. See PoissonRegressor.

    It fits `power=0` with the identity link, and powers from 1 to 2 with the log link.
    """

    power: float = 0.0
    link: str = "auto"

    @property
    def _power(self) -> float:  # type: ignore[override]
        return self.power

    def _loss(self) -> Settings:
        is_fitted = isinstance(self.power, Real) and (self.power == 0 or 1 <= self.power <= 2)
        if not is_fitted or self.link not in ("auto", "log" if self.power else "identity"):
            raise InputError(
                f"power={self.power!r} with link={self.link!r} is not supported; vrsolver fits "
                "power=0 with the identity link, and powers from 1 to 2 with the log link"
            )
        return super()._loss()
