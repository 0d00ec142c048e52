"""What a fit leaves open: the room that its tolerance gives, and directions that change nothing."""

import numpy as np

from ..datasets import Array
from ..tables.design import Design
from ..tables.exact import Wide
from ..tables.judge import TOLERANCE
from ..tables.losses import stacked_root
from ..tables.oracle import Optimum, Oracle
from ..tables.penalty import Penalty

# A direction is flat if the tolerance lets it move this many ordinary margins.
FLAT = 1e3
# A row sees a flat direction if that is more than this share of the row.
SEEN = 1e-9
# A row keeps its curvature only if it does within this share of an ordinary margin.
NUDGE = 1e-2


def _curvature_root(oracle: Oracle, penalty: Penalty, optimum: Optimum, unit: float) -> Array:
    """R such that F rises by about |R d|^2 / 2 or more, for a move d that the tolerance allows."""
    basis, problem = oracle.problem(penalty)
    u, loss = oracle.coordinates(basis, problem, optimum.coefficients), oracle.loss
    z = problem.columns @ u
    if loss.has_intercept:
        below, above = (loss.curvature_roots(z + step * NUDGE * unit) for step in (-1, 1))
        root = stacked_root(problem.columns, np.where(np.abs(below) < np.abs(above), below, above))
    else:
        root = loss.hessian_root(problem.columns, z)
    # A coefficient that a slope s holds at 0 or at a limit can move by the allowance over s.
    smooth = problem.smooth_gradient(u, loss.slopes(z))
    rising = np.where(u == problem.upper, np.inf, smooth + problem.l1 * np.where(u < 0, -1, 1))
    falling = np.where(u == problem.lower, np.inf, -smooth + problem.l1 * np.where(u > 0, -1, 1))
    holds = np.maximum(np.minimum(rising, falling), 0).ravel()
    for group, norm in zip(problem.groups, problem.norms(u), strict=True):
        inside = group > 0
        spare = 1 - np.linalg.norm(smooth.ravel()[inside] / group[inside])
        holds[inside] = group[inside] * max(spare, 0) * (norm == 0)
    allowance = TOLERANCE * optimum.value + oracle.zero_below(optimum)
    stiffness = np.sqrt(problem.l2.ravel() + holds**2 / allowance)
    stiffness[~problem.is_free.ravel()] = np.inf
    # The cap keeps the decomposition's rounding below the curvature that counts as flat.
    stiffness = np.minimum(stiffness, np.sqrt(allowance) * 1e7 / unit).astype(float)
    root = np.vstack([root, problem.group_roots(u), np.diag(stiffness)])
    return np.asarray(root / float(np.sqrt(allowance)))


def margin_room(
    oracle: Oracle, penalty: Penalty, optimum: Optimum, matrix: Array, unit: float
) -> tuple[Array, Array]:
    """For new rows: how far the tolerance lets each margin move, and whether it is determined.

    The room leaves out the flat directions. With many classes, margins are less their mean.
    """
    design, outputs = oracle.design, oracle.loss.outputs
    basis = oracle.problem(penalty)[0]
    rows = np.column_stack([np.full(len(matrix), design.columns[0, 0]), matrix]).astype(Wide)
    transform = basis.transform.copy()
    transform[0] *= oracle.loss.has_intercept
    centring = np.eye(outputs) - (outputs > 1) / outputs
    probes = np.kron((rows @ transform).astype(float), centring)
    root = _curvature_root(oracle, penalty, optimum, unit)
    _, sizes, directions = np.linalg.svd(root, full_matrices=False)
    parts, is_flat = probes @ directions.T, sizes * FLAT * unit < 1
    room = np.sqrt(2 * ((parts[:, ~is_flat] / sizes[~is_flat]) ** 2).sum(axis=1))
    sees_flat = np.abs(parts[:, is_flat]).sum(axis=1) > SEEN * np.abs(parts).sum(axis=1)

    is_free = np.ones(len(design.sizes), bool)
    is_free[basis.sources[basis.free :]] = False
    aliases = design.span_of(is_free & ~design.is_idle).aliases
    aliases[0] *= oracle.loss.has_intercept
    sees_alias = (np.abs(rows @ aliases) > SEEN * (np.abs(rows) @ np.abs(aliases))).any(axis=1)
    shape = (len(matrix), outputs)
    return room.reshape(shape), ~(sees_flat.reshape(shape) | sees_alias[:, None])


def shorter_norm(oracle: Oracle, penalty: Penalty, found: Array) -> float:
    """The least norm that is reached from `found` along directions that change no loss."""
    design, loss = oracle.design, oracle.loss
    lower, upper = penalty.limits(design)
    is_free = (sum(penalty.factors(design)) == 0) & np.isinf(lower) & np.isinf(upper)
    if not loss.has_intercept and (cone := loss.cone()) and cone.others is not None:
        differences = design.columns[cone.rows, 1:] - design.columns[cone.others, 1:]
        design = Design(np.vstack([differences, 0 * design.columns[:1, 1:]]), intercept=False)
    shorter = found[1:].astype(Wide)
    if loss.outputs > 1:
        shorter -= is_free[1:, None] * shorter.mean(axis=1, keepdims=True)
    units: list[Array] = []
    for alias in design.span_of(is_free).aliases[1:].T:
        for unit in units * 2:
            alias = alias - unit * (unit @ alias)
        if alias.any():
            units.append(alias / np.sqrt(alias @ alias))
            shorter -= np.outer(units[-1], units[-1] @ shorter)
    return float(np.sqrt((shorter**2).sum()))
