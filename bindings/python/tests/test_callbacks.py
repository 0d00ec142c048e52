"""Callbacks, signals and threads."""

import os
import signal as signals
import threading

import numpy as np
import pytest
import scipy.optimize
from numpy.testing import assert_allclose
from scipy.special import expit
from sklearn import linear_model

import vrsolver
from vrsolver import Data, InputError, Loss

# Goes on until it is stopped, or else for a minute.
ENDLESS = {"method": "sgd", "tolerance": 0, "max_passes": np.inf, "max_seconds": 60}


def squares(X, y):
    def terms(x, indices):
        residuals = X[indices] @ x - y[indices]
        return residuals @ residuals / 2, residuals @ X[indices]

    return terms


def logistic(labels, margins, _rows):
    p = expit(margins)
    return np.logaddexp(0, margins) - labels * margins, p - labels, p * (1 - p)


def test_minimize(X, y):
    start = np.ones(6)
    x, report = vrsolver.minimize(squares(X, y), start, len(y), lower=0, tolerance=1e-13)
    assert_allclose(x, scipy.optimize.nnls(X, y)[0], atol=1e-5)
    assert (report.status, report.certificate) == ("converged", "estimate")
    assert (start == 1).all()


@pytest.mark.parametrize("loss", [Loss(logistic, has_second=True), lambda *a: logistic(*a)[:2]])
def test_a_loss(loss, X, y):
    vrsolver.check_loss(loss, Data(X, y > 0))
    fitted = vrsolver.LinearModel(loss, tol=1e-13).fit(X, y > 0)
    expected = linear_model.LogisticRegression(tol=1e-12).fit(X, y > 0)
    assert_allclose(fitted.coef_, expected.coef_[0], atol=1e-5)


def test_wrong_results_are_named(X, y):
    with pytest.raises(InputError, match="term 0"):
        vrsolver.check_sum(lambda x, _: (x @ x, x), np.ones(2), 3)
    with pytest.raises(InputError, match=r"gradient has the shape \(\)"):
        vrsolver.minimize(lambda x, _: (x @ x, 1.0), np.ones(2), 3)
    with pytest.raises(InputError, match="has_second=False"):
        vrsolver.fit(Data(X, y > 0), loss=logistic)


@pytest.mark.parametrize("kind", [ZeroDivisionError, StopIteration, SystemExit, GeneratorExit])
def test_an_exception_reaches_the_caller(kind, X, y):
    def after(calls, function):
        left = iter(range(calls, -1, -1))

        def failing(*arguments):
            if next(left) == 0:
                raise kind("mine")
            return function(*arguments)

        return failing

    data = Data(X, y > 0)
    for calls in (0, 2):
        with pytest.raises(kind, match="mine"):
            vrsolver.minimize(after(calls, squares(X, y)), np.ones(6), len(y))
        with pytest.raises(kind, match="mine"):
            vrsolver.fit(data, loss=Loss(after(calls, logistic), has_second=True))
        with pytest.raises(kind, match="mine"):
            vrsolver.cross_validate(data, progress=after(calls, lambda _: False), threads=2)


def test_progress(X, y, capsys):
    model = vrsolver.fit(Data(X, y > 0), progress=lambda record: record.snapshot == 1)
    assert (model.status, len(model.report.trace)) == ("cancelled", 2)
    assert capsys.readouterr().err == ""
    vrsolver.cross_validate(Data(X, y > 0), progress=True)
    assert capsys.readouterr().err.split()[:2] == ["fold", "penalty"]


@pytest.mark.parametrize("call", ["fit", "progress", "loss", "sum"])
def test_ctrl_c(call, X, y, capfd):
    """The timer's thread also shows that a fit does not hold the GIL."""
    data = Data(np.tile(X, (50, 1)), np.tile(y > 0, 50))
    calls = {
        "fit": lambda: vrsolver.fit(data, **ENDLESS),
        "progress": lambda: vrsolver.fit(data, progress=lambda _: False, **ENDLESS),
        "loss": lambda: vrsolver.fit(data, loss=Loss(logistic, True), lipschitz=100, **ENDLESS),
        "sum": lambda: vrsolver.minimize(squares(X, y), np.ones(6), 200, step_size=1e-4, **ENDLESS),
    }
    # A job in the background of a shell inherits an ignored SIGINT.
    previous = signals.signal(signals.SIGINT, signals.default_int_handler)
    for _ in range(5):
        timer = threading.Timer(0.03, os.kill, (os.getpid(), signals.SIGINT))
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            calls[call]()
        timer.join()
    signals.signal(signals.SIGINT, previous)
    assert capfd.readouterr().err == ""
