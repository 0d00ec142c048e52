"""Regularised linear models and convex finite sums, with nothing to tune.

The estimators have scikit-learn's names and arguments. Data, fit(), fit_path(), cross_validate()
and minimize() have the library's own.
"""

from sklearn.exceptions import ConvergenceWarning

from . import _header
from ._callbacks import Loss
from ._data import Data, Design
from ._errors import Error, FileError, InputError, OutOfMemoryError
from ._estimators.general import LinearModel
from ._estimators.glm import GammaRegressor, PoissonRegressor, TweedieRegressor
from ._estimators.least_squares import ElasticNet, Lasso, Ridge
from ._estimators.least_squares_cv import ElasticNetCV, LassoCV, RidgeCV
from ._estimators.logistic import LogisticRegression, LogisticRegressionCV
from ._fit import cross_validate, fit, fit_path
from ._inference import Inference
from ._libsvm import read_libsvm
from ._model import Hazard, Model
from ._options import Option, options
from ._path import CrossValidation, Path
from ._report import Record, Report
from ._sums import Solution, check_loss, check_sum, convergence_rate, minimize
from ._tables import Column

__all__ = [
    "Column",
    "ConvergenceWarning",
    "CrossValidation",
    "Data",
    "Design",
    "ElasticNet",
    "ElasticNetCV",
    "Error",
    "FileError",
    "GammaRegressor",
    "Hazard",
    "Inference",
    "InputError",
    "Lasso",
    "LassoCV",
    "LinearModel",
    "LogisticRegression",
    "LogisticRegressionCV",
    "Loss",
    "Model",
    "Option",
    "OutOfMemoryError",
    "Path",
    "PoissonRegressor",
    "Record",
    "Report",
    "Ridge",
    "RidgeCV",
    "Solution",
    "TweedieRegressor",
    "check_loss",
    "check_sum",
    "convergence_rate",
    "cross_validate",
    "fit",
    "fit_path",
    "minimize",
    "options",
    "read_libsvm",
]

__version__ = f"{_header.VERSION_MAJOR}.{_header.VERSION_MINOR}.{_header.VERSION_PATCH}"
