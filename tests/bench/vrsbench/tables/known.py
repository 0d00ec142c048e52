"""Problems with answers from elsewhere, which the oracle must give before it judges anything."""

import numpy as np

from ..datasets import Array
from .oracle import Oracle
from .penalty import Penalty

NONE = Penalty(0, 0, standardize=False)


def _expect(loss: str, matrix: Array, labels: Array, penalty: Penalty, value: float | None) -> None:
    """A `value` of None means that there is no minimum."""
    matrix = np.asarray(matrix, float).reshape(len(labels), -1)
    answer = Oracle(matrix, np.asarray(labels, float), loss).solve(penalty, None)
    found = answer.optimum.value if answer.optimum else None
    is_right = found == value if found is None or value is None else abs(found / value - 1) < 1e-14
    if answer.doubt or not is_right:
        raise SystemExit(f"the oracle gives {answer} on a known {loss} problem, not {value}")


def check() -> None:
    """Each value follows by hand: saturated models fit their groups' means or shares."""
    group = np.array([0, 0, 0, 1, 1, 1])
    dated = np.column_stack([1.7e12 + group, np.full(6, 3), 1 - group])
    entropy = np.log(3) - 2 / 3 * np.log(2)
    _expect("logistic", dated, np.array([1, 1, -1, -1, -1, 1]), NONE, entropy)
    _expect("logistic", dated, np.array([1, 1, -1, -1, -1, -1]), NONE, None)
    _expect("squared_hinge", dated, np.array([1, 1, -1, -1, -1, -1]), NONE, 4 / 9)
    _expect("multinomial", dated, np.array([0, 1, 2, 0, 1, 2]), NONE, np.log(3))
    _expect("multinomial", dated, np.array([0, 1, 2, 0, 1, 1]), NONE, None)
    _expect("poisson", dated, np.array([0, 0, 3, 2, 2, 2]), NONE, np.log(3) / 2)
    _expect("poisson", dated, np.array([0, 0, 0, 1, 2, 3]), NONE, None)
    _expect("binomial", dated, np.array([0, 0, 1, 0.2, 0.2, 0.2]), NONE, entropy / 2)
    _expect("binomial", dated, np.array([1, 1, 1, 0.2, 0.5, 0.2]), NONE, None)
    _expect("gamma", dated, np.array([1, 1, 4, 5, 5, 5]), NONE, np.log(2) / 6)
    _expect("tweedie", dated, np.array([0, 0, 3, 2, 2, 2]), NONE, 2 - 2 / np.sqrt(3))
    _expect("negative_binomial", dated, np.array([0, 0, 3, 2, 2, 2]), NONE, np.log(6.75) / 6)
    _expect("cox", dated, np.array([1, 2, 2, 1, 2, 2]), NONE, np.log(15) / 6)
    _expect("cox", dated, np.array([1, 2, 3, 4, 5, 6]), NONE, None)
    _expect("huber", dated, np.array([0, 10, 90, 5, 5, 5]), NONE, 89 / 6)

    # With x = -1 or 1 and y = 2 x, least squares has w = (2 - l1) / (1 + l2).
    x = 2 * group - 1
    _expect("squared", x, 2 * x, Penalty(0.5, 0.5, standardize=False), 1.25)
    _expect("squared", 1000 * x + 7, 2 * x, Penalty(0.5, 0.5, standardize=True), 1.25)
    _expect("squared", np.column_stack([x, x]), 2 * x, Penalty(0.5, 0, standardize=False), 0.875)

    # A sixth difference is orthogonal to every polynomial of degree five, so it is the residual.
    powers = np.vander(np.arange(100.0, 107), 6)[:, :-1]
    residual = np.array([1, -6, 15, -20, 15, -6, 1])
    _expect("squared", powers, powers[:, -2] + residual, NONE, 924 / 14)
