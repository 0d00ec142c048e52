"""Whether a loss attains its minimum over some columns: a linear programme, then a proof."""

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


def _most_strict(constraints: Array, is_equality: Array) -> tuple[Array, Array, Array] | None:
    """A direction that makes as many inequalities strict as can be, those, and the multipliers."""
    matrix = scipy.sparse.csr_matrix(constraints.astype(float))
    count, width = matrix.shape
    slacks = scipy.sparse.hstack([-matrix, scipy.sparse.identity(count)], "csr")
    most = np.append(np.full(width, np.inf), ~is_equality)
    solved = linprog(
        np.append(np.zeros(width), -np.ones(count)),
        A_ub=slacks[~is_equality],
        b_ub=np.zeros(count - is_equality.sum()),
        A_eq=slacks[is_equality],
        b_eq=np.zeros(is_equality.sum()),
        bounds=np.column_stack([np.where(np.isinf(most), -np.inf, 0), most]),
    )
    if not solved.success:
        return None
    multipliers = np.empty(count)
    multipliers[~is_equality] = -solved.ineqlin.marginals
    multipliers[is_equality] = -solved.eqlin.marginals
    return solved.x[:width], solved.x[width:] > 0.5, multipliers


def has_minimum(cone: Cone, design: Design, is_free: Array, signs: Array) -> bool | None:
    """None if neither answer is proved.

    A free column's coefficient may run off either way, and another's only the way of its sign.
    Those signs are further inequalities, whose strictness gains nothing.
    """
    if cone.weights.shape[1] > 1:  # Adding to all classes alike meets any one-sided limit.
        is_free, signs = is_free | (signs != 0), 0 * signs
    basis = design.basis(is_free, signs != 0)
    is_used = basis.columns.any(axis=0)
    if cone.is_equality.all() or not is_used.any():
        return True
    sources, transform = basis.sources[is_used], basis.transform[:, is_used]
    of_rows = _constraints(cone, basis.columns[:, is_used])
    limits = np.diag(signs[sources])[signs[sources] != 0].astype(int)
    limits = limits.reshape(len(limits), of_rows.shape[1])
    constraints = np.vstack([of_rows, limits])
    is_equality = np.append(cone.is_equality, np.zeros(len(limits), bool))
    if (solved := _most_strict(constraints, is_equality)) is None:
        return None
    point, is_strict, multipliers = solved
    if not is_strict[: len(of_rows)].any():
        tight = ~is_strict
        return _proves_minimum(constraints[tight], multipliers[tight], is_equality[tight]) or None
    # Powers of two bring the columns to a like size, so that a short move is short in each.
    scales = np.ldexp(1.0, np.frexp(design.sizes[sources])[1])
    direction = transform[sources] @ point.reshape(len(sources), -1) * scales[:, None]
    whole = _constraints(cone, Exact.of(design.columns[:, sources] / scales).integers)
    escapes = _proves_escape(
        np.vstack([whole, limits.astype(object)]), direction.ravel(), is_strict
    )
    return False if escapes else None
