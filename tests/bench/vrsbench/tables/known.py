"""Problems with answers from elsewhere, which the oracle must give before it judges anything."""

from dataclasses import replace

import numpy as np

from ..datasets import Array
from .losses import PLAIN, Extras
from .oracle import Oracle
from .penalty import Penalty

NONE = Penalty(0, 0, standardize=False)


def _expect(
    loss: str,
    matrix: Array,
    labels: Array,
    penalty: Penalty,
    value: float | None,
    extras: Extras = PLAIN,
) -> None:
    """A `value` of None means that there is no minimum."""
    matrix = np.asarray(matrix, float).reshape(len(labels), -1)
    answer = Oracle(matrix, np.asarray(labels, float), loss, extras).solve(penalty, None)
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
    _check_extras()
    _check_limits_and_groups()


def _check_extras() -> None:
    none, y = np.zeros(3), np.array([0, 1, 10])
    # Less the offsets, the labels are 0, 1 and 1, with half of the weight on the 0.
    _expect("squared", none, y, NONE, 1 / 8, Extras(np.array([2, 1, 1]), np.array([0, 0, 9])))
    _expect("huber", none, y, NONE, 9.5 / 6, Extras(huber_delta=0.5))
    y = np.array([0, 0, 3])
    _expect("tweedie", none, y, NONE, 16 / 3 * (1 - 3**-0.25), Extras(tweedie_power=1.25))
    _expect("negative_binomial", none, y, NONE, np.log(3**12 / 2**4 / 5**5) / 3, Extras(nb_size=2))

    # Two tied events and a row censored later: risk sets of 3 and 2 rows, or of 3 and 3.
    times, events = np.array([1, 1, 2]), np.array([1, 1, 0])
    _expect("cox", none, times, NONE, np.log(3) / 3, Extras(events=events))
    _expect("cox", none, times, NONE, np.log(9 / 4) / 3, Extras(events=events, ties="breslow"))
    _expect("cox", 1 - events, times, NONE, None, Extras(events=events))
    strata = np.array([0, 0, 1, 1])
    _expect("cox", strata, np.arange(4), NONE, np.log(2) / 2, Extras(strata=strata))


def _check_limits_and_groups() -> None:
    """With these orthonormal columns and y = 3 a + 4 b, F is |w - (3, 4)|^2 / 2 and the penalty."""
    matrix = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    y, zeros, ones = matrix @ [3, 4], np.zeros(2), np.ones(2)
    box = replace(NONE, lower=np.array([5, -1]), upper=np.array([6, 1]))
    _expect("squared", matrix, y, box, 6.5)
    _expect("squared", matrix, y, Penalty(1, 0, False, np.array([0, 2])), 6)
    for shrinkage, value in ((1, 4.5), (6, 12.5)):
        _expect("squared", matrix, y, Penalty(shrinkage / 2**0.5, 0, False, groups=zeros), value)
    signs = matrix[:, 0]
    _expect("logistic", matrix, signs, replace(NONE, lower=zeros), None)
    _expect("logistic", matrix, -signs, replace(NONE, lower=zeros), np.log(2))
    _expect("logistic", matrix, signs, replace(NONE, upper=ones), np.log1p(np.exp(-1)))
