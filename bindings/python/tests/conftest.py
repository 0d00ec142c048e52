import os
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from sklearn import linear_model

import vrsolver

matplotlib.use("agg")


def pair(name, **parameters):
    """Our estimator of this name, and scikit-learn's."""
    return [getattr(module, name)(**parameters) for module in (vrsolver, linear_model)]


def both(name, X, y, weights=None, **parameters):
    """The pair, fitted."""
    return [estimator.fit(X, y, weights) for estimator in pair(name, **parameters)]


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.fixture
def X(random):
    return random.normal(size=(200, 6)) * [1, 2, 0.5, 1, 1, 3] + 0.5


@pytest.fixture
def signal(X):
    return X @ [0.8, -0.4, 0, 0, 0.3, 0.1]


@pytest.fixture
def y(signal, random):
    return signal + random.normal(size=len(signal))


@pytest.fixture
def real_file(capsys):
    """Finds a file by its path from VRSOLVER_DATA_DIR, or skips the test."""

    def find(name):
        folder = os.environ.get("VRSOLVER_DATA_DIR")
        if folder and (Path(folder) / name).is_file():
            return Path(folder) / name
        with capsys.disabled():
            print(f"\nskipped: VRSOLVER_DATA_DIR has no {name}", file=sys.stderr)
        pytest.skip(name)

    return find
