"""Records the answers of scikit-learn and LIBLINEAR for test_peers.c, which builds the same sample.

Run here: python linear.py | clang-format --assume-filename=linear.h > linear.h
"""

from collections.abc import Iterable
from importlib.metadata import version

import numpy as np
from liblinear import liblinearutil
from sklearn import linear_model, svm


def emit(name: str, values: Iterable[float]) -> None:
    digits = ", ".join(f"{value:.10g}" for value in values)
    print(f"static const double {name}[] = {{{digits}}};")


def main() -> None:
    rows = np.arange(60)
    i, j = rows[:, None], np.arange(4)
    x = ((7 * i * (j + 2) + i * i * (2 * j + 1) + 3 * j) % 23 - 9) / (j + 3)
    real = x[:, 0] - 0.5 * x[:, 1] + 0.1 * x[:, 3] + (11 * rows % 13 - 6) / 3
    binary = np.where(real > 0.51, 1, -1)
    classes = np.digitize(real, [-0.49, 1.51])
    counts = np.floor(np.abs(real + 2.01))

    scikit, liblinear = version("scikit-learn"), version("liblinear-official")
    print(f"/* Written by linear.py with scikit-learn {scikit} and LIBLINEAR {liblinear} */")
    print("#pragma once\n")

    tight = {"tol": 1e-13, "max_iter": 1000000}
    logistic = linear_model.LogisticRegression
    for name, model, y in [
        ("logistic", logistic(C=0.2, solver="newton-cholesky", **tight), binary),
        ("logistic_net", logistic(C=0.2, l1_ratio=0.3, solver="saga", **tight), binary),
        ("multinomial", logistic(C=0.2, solver="newton-cholesky", **tight), classes),
        ("svc", svm.LinearSVC(C=0.2, dual=False, fit_intercept=False, **tight), binary),
        ("ridge", linear_model.Ridge(alpha=7), real),
        ("elastic_net", linear_model.ElasticNet(alpha=0.2, l1_ratio=0.3, **tight), real),
        (
            "poisson",
            linear_model.PoissonRegressor(alpha=0.2, solver="newton-cholesky", **tight),
            counts,
        ),
    ]:
        model.fit(x, y, sample_weight=1 + rows % 4)
        emit(f"sklearn_{name}", np.append(model.coef_, model.intercept_))

    for name, flags, y in [
        ("s0", "-s 0", binary),
        ("s0_intercept", "-s 0 -B 1 -R", binary),
        ("s2", "-s 2", binary),
        ("s5", "-s 5", binary),
        ("s6", "-s 6", binary),
        ("s11", "-s 11 -p 0", real),
    ]:
        trained = liblinearutil.train(y.tolist(), x.tolist(), f"{flags} -c 0.2 -e 1e-12 -q")
        emit(f"liblinear_{name}", np.append(*trained.get_decfun()))


if __name__ == "__main__":
    main()
