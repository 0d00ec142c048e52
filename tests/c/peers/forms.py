"""Records skglm's group lasso and SciPy's bounded least squares for test_penalty_forms.c.

Run here: python forms.py | clang-format --assume-filename=forms.h > forms.h
"""

from importlib.metadata import version

import numpy as np
from linear import emit
from scipy import optimize
from skglm import GroupLasso


def main() -> None:
    rows = np.arange(80)
    i, j = rows[:, None], np.arange(6)
    x = ((7 * i * (j + 2) + i * i * (2 * j + 1) + 3 * j) % 23 - 9) / (j + 3)
    real = x[:, 0] - 0.5 * x[:, 1] + 0.4 * x[:, 3] + (11 * rows % 13 - 6) / 3

    print(f"/* Written by forms.py with skglm {version('skglm')} and SciPy {version('scipy')} */")
    print("#pragma once\n")
    for name, weights in [("roots", np.sqrt([3, 2, 1])), ("weighted", np.array([2, 0.1, 0.5]))]:
        model = GroupLasso([[0, 1, 3], [2, 5], [4]], 0.2, weights, tol=1e-13, max_iter=1000)
        emit(f"skglm_{name}", model.fit(x, real).coef_)
    emit("scipy_nnls", optimize.nnls(x, real)[0])
    emit("scipy_boxed", optimize.lsq_linear(x, real, (0.1, 0.6), method="bvls").x)


if __name__ == "__main__":
    main()
