"""Whether a loss attains its minimum without a penalty: a linear programme, then a proof."""

import flint
import numpy as np
import scipy.sparse
from scipy.optimize import linprog

from ..datasets import Array
from .design import Design
from .exact import Exact
from .losses import Cone


def _constraints(cone: Cone, columns: Array) -> Array:
    """The cone in terms of coefficients. Adding to all classes alike does nothing, so one stays."""
    weights = cone.weights[:, 1:] if cone.weights.shape[1] > 1 else cone.weights
    rows = columns[cone.rows] if cone.others is None else columns[cone.rows] - columns[cone.others]
    terms = rows[:, :, None] * weights.astype(columns.dtype)[:, None, :]
    return np.asarray(terms.reshape(len(cone.rows), -1))


def _proves_escape(constraints: Array, direction: Array, is_strict: Array) -> bool:
    """In whole numbers: moves the direction onto its ties, and checks the other constraints."""
    exact = flint.fmpz_mat(Exact.of(direction[:, None]).integers.tolist())
    if not is_strict.all():
        ties = flint.fmpz_mat(constraints[~is_strict].tolist())
        basis, nullity = (ties.transpose() * ties).nullspace()
        if nullity == 0:
            return False
        null = flint.fmpz_mat([row[:nullity] for row in basis.tolist()])
        exact = null * (null.transpose() * null).solve(null.transpose() * exact).numer_denom()[0]
    changes = flint.fmpz_mat(constraints[is_strict].tolist()) * exact
    return all(change > 0 for change in changes.entries())


def _proves_minimum(constraints: Array, multipliers: Array, is_equality: Array) -> bool:
    """Stiemke's lemma: multipliers that are positive on the inequalities cancel the constraints.

    The programme's do so only nearly, so the correction that they need must leave them positive.
    """
    residual = (multipliers @ constraints).astype(float)
    correction = np.linalg.lstsq(constraints.T.astype(float), residual)[0]
    return bool((np.abs(correction) < multipliers / 2)[~is_equality].all())


def has_minimum(cone: Cone, design: Design) -> bool | None:
    """Makes as many inequalities strict as a direction can. None if neither answer is proved."""
    if cone.is_equality.all():
        return True
    span = design.span
    constraints = _constraints(cone, design.orthonormal.columns)
    matrix = scipy.sparse.csr_matrix(constraints.astype(float))
    inequalities, equalities = matrix[~cone.is_equality], matrix[cone.is_equality]
    count, width = inequalities.shape
    solved = linprog(
        np.append(np.zeros(width), -np.ones(count)),
        A_ub=scipy.sparse.hstack([-inequalities, scipy.sparse.identity(count)]),
        b_ub=np.zeros(count),
        A_eq=scipy.sparse.hstack([-equalities, np.zeros((equalities.shape[0], count))]),
        b_eq=np.zeros(equalities.shape[0]),
        bounds=[(None, None)] * width + [(0, 1)] * count,
    )
    if not solved.success:
        return None
    is_strict = np.zeros(len(constraints), bool)
    is_strict[~cone.is_equality] = solved.x[width:] > 0.5
    if is_strict.any():
        # Powers of two bring the columns to a like size, so that a short move is short in each.
        scales = np.ldexp(1.0, np.frexp(design.sizes[span.kept])[1])
        direction = span.transform[span.kept] @ solved.x[:width].reshape(len(span.kept), -1)
        whole = _constraints(cone, Exact.of(design.columns[:, span.kept] / scales).integers)
        escapes = _proves_escape(whole, (direction * scales[:, None]).ravel(), is_strict)
        return False if escapes else None
    multipliers = np.empty(len(constraints))
    multipliers[~cone.is_equality] = -solved.ineqlin.marginals
    multipliers[cone.is_equality] = -solved.eqlin.marginals
    return True if _proves_minimum(constraints, multipliers, cone.is_equality) else None
