"""Minimises  mean loss(A u) + sum(l2/2 u^2 + l1 |u|) + sum over groups of |c u|,  within limits,
by an active-set Newton method.

Margins, gradients and the line search are in extended precision. The step comes from a QR
factorisation in doubles, whose error slows the iteration but does not move its fixed point.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dtrtri

from ..datasets import Array
from .exact import WIDE_EPSILON, Wide
from .losses import Loss

MOST_STEPS = 1000
# Aliases and straight pieces of a loss make the Hessian singular. Damping, relative to the loss's
# own scale, falls with each step to where a factorisation in doubles can still feel it.
FIRST_DAMPING, DAMPING_FALL, LAST_DAMPING = 1e-6, 1e-4, 1e-22
# The Newton decrement, as a share of F: the iteration aims for the first, and may stop at the
# second once it has made IDLE_STEPS without gain.
EXACT, SETTLED = 1e-28, 1e-16
IDLE_STEPS = 4
NEAR = 1e-7  # From this decrement on, only the last damping is used.
FLAT_SLOPE = 1e-3  # A line search ends when this share of its first slope is left.
# Along a direction without curvature, a gradient below this share of the slopes is an alias's.
ALIAS_GRADIENT = 1e-13
ENTRY_GRADIENT = 1e-17  # Below this share of the slopes, a pull frees no coefficient.
NEGLIGIBLE_VALUE = 1e-40  # Separable data within wide limits falls far below any rounding.


@dataclass(frozen=True)
class Problem:
    """The arrays from `l1` to `upper` have the shape of the coefficients: columns x outputs.

    Each row of `groups` is one group's c over the flattened coefficients, and 0 outside it.
    """

    loss: Loss
    columns: Array
    l1: Array
    l2: Array
    is_free: Array
    lower: Array
    upper: Array
    groups: Array

    def norms(self, u: Array) -> Array:
        return np.asarray(np.sqrt(self.groups**2 @ u.ravel() ** 2))

    def group_slopes(self, u: Array) -> Array:
        """The gradient of the norms that are not 0."""
        norms = self.norms(u)
        inverses = np.where(norms > 0, 1 / norms, 0)
        return np.asarray((inverses @ self.groups**2).reshape(u.shape) * u)

    def group_roots(self, u: Array) -> Array:
        """A root of their Hessian."""
        roots = [np.empty((0, u.size))]
        for group, norm in zip(self.groups, self.norms(u), strict=True):
            if norm > 0:
                unit = group * u.ravel() / norm
                across = np.eye(u.size)[group > 0] - np.outer(unit[group > 0], unit)
                roots.append((across * group / np.sqrt(norm)).astype(float))
        return np.vstack(roots)

    def smooth_gradient(self, u: Array, slopes: Array) -> Array:
        return np.asarray(self.columns.T @ slopes / len(slopes) + self.l2 * u)

    def value(self, u: Array) -> Wide:
        penalty = (self.l2 / 2 * u**2 + self.l1 * np.abs(u)).sum() + self.norms(u).sum()
        return Wide(self.loss.values(self.columns @ u).mean() + penalty)

    def margin_noise(self, u: Array) -> Array:
        return np.asarray(WIDE_EPSILON * (np.abs(self.columns) @ np.abs(u)))


@dataclass(frozen=True)
class Minimum:
    """`error` estimates how far `value` is from the true minimum."""

    point: Array
    value: Wide
    error: float
    is_settled: bool


def _direction(root: Array, gradient: Array, damping: Wide, noise: Wide) -> Array:
    """Solves the damped Newton equations, and leaves alone what only rounding would move."""
    if not gradient.size:
        return gradient
    stacked = np.vstack([root, float(np.sqrt(damping)) * np.eye(len(gradient))])
    inverse = dtrtri(np.linalg.qr(stacked, "r"))[0]
    aliases = np.empty((len(gradient), 0))
    if 1 / 2 < damping * (inverse**2).sum() < np.inf:
        directions, sizes, _ = np.linalg.svd(inverse)
        is_flat = damping * sizes**2 > 1 / 2
        flat, pulls = directions[:, is_flat], gradient @ directions[:, is_flat]
        aliases = flat if np.abs(pulls).max(initial=0) <= noise else aliases
    gradient = gradient - aliases @ (gradient @ aliases)
    direction = -inverse @ (gradient.astype(float) @ inverse)
    return np.asarray(direction - aliases @ (direction @ aliases), Wide)


def _line_search(slope_at: Callable[[Wide], Wide], first_slope: Wide, longest: Wide) -> Wide:
    """The root of a rising slope, or `longest` if that comes first."""
    low, high, length = Wide(0), Wide(np.inf), min(Wide(1), longest)
    for _ in range(200):
        slope = slope_at(length)
        if abs(slope) <= -FLAT_SLOPE * first_slope or (slope < 0 and length == longest):
            return length
        low, high = (length, high) if slope < 0 else (low, length)
        if np.isinf(high):
            length = min(2 * length, longest)
        else:
            length = (low + high) / 2 if low > 0 else high / 16
        if length in (low, high):
            break
    return low


def _moves(
    problem: Problem, u: Array, smooth: Array, least_pull: Wide
) -> tuple[Array, Array, Array]:
    """The directions that u may take, as columns; F's slope on each; and which are one-way.

    A coefficient leaves 0 or a limit, and a group leaves 0, only along a ray on which F falls.
    """
    at_kink = (u == 0) & (problem.l1 > 0)
    signs = np.where(at_kink, -np.sign(smooth), np.sign(u))
    gradient = smooth + problem.l1 * signs + problem.group_slopes(u)
    ways = np.where(at_kink, signs, -np.sign(gradient))
    is_held = at_kink | (u == problem.lower) | (u == problem.upper)
    is_blocked = u == np.where(ways < 0, problem.lower, problem.upper)
    may_move = problem.is_free & (~is_held | (~is_blocked & (-ways * gradient > least_pull)))
    resting = problem.groups[problem.norms(u) == 0]
    chosen = may_move.ravel() & ~resting.any(axis=0)
    moves = np.diag(np.where(is_held, ways, 1).ravel())[:, chosen]
    rates, is_ray = gradient.ravel() @ moves, is_held.ravel()[chosen]
    for group in resting:
        ray = np.where((group > 0) & problem.is_free.ravel(), -smooth.ravel() / group**2, 0)
        ray /= np.abs(ray).max()
        if (rate := smooth.ravel() @ ray + np.sqrt(group**2 @ ray**2)) < -least_pull:
            moves = np.column_stack([moves, ray])
            rates, is_ray = np.append(rates, rate), np.append(is_ray, True)
    return moves, rates, is_ray


def _without_a_group(problem: Problem, u: Array, direction: Array, best: Array) -> Array | None:
    """A step only passes near a group's 0. This goes there, if that is no worse than `best`."""
    inward = -(problem.groups**2 @ (u * direction).ravel())
    lengths = np.where(inward > 0, problem.norms(u) ** 2 / inward, np.inf)
    if lengths.min(initial=np.inf) > 1:
        return None
    members = problem.groups[lengths.argmin()].reshape(u.shape) > 0
    point = np.where(members, 0, u + lengths.min() * direction)
    return point if problem.value(point) <= problem.value(best) * (1 + 8 * WIDE_EPSILON) else None


def _step(
    problem: Problem, u: Array, slope_noise: Array, damping: Wide, may_enter: bool
) -> tuple[Array, Wide, bool]:
    """The next point, the Newton decrement, and whether reaching 0 or a limit cut it short."""
    z = problem.columns @ u
    slopes = problem.loss.slopes(z)
    size = np.sqrt((slopes**2).mean())
    least_pull = ENTRY_GRADIENT * size if may_enter else Wide(np.inf)
    moves, rates, is_ray = _moves(problem, u, problem.smooth_gradient(u, slopes), least_pull)
    ridge = np.diag(np.sqrt(problem.l2.ravel()).astype(float))[problem.l2.ravel() > 0]
    roots = [problem.loss.hessian_root(problem.columns, z), ridge, problem.group_roots(u)]
    root = np.vstack(roots) @ moves.astype(float)
    while True:
        amounts = _direction(root, rates, damping, ALIAS_GRADIENT * size)
        if (kept := ~(is_ray & (amounts < 0))).all():
            break
        moves, root, rates, is_ray = moves[:, kept], root[:, kept], rates[kept], is_ray[kept]

    direction, decrement = (moves @ amounts).reshape(u.shape), Wide(-rates @ amounts)
    change = problem.columns @ direction
    kinks = problem.l1 * np.where(u == 0, np.sign(direction), np.sign(u))
    rounding = ((slope_noise + 8 * WIDE_EPSILON * np.abs(slopes)) * np.abs(change)).sum() / len(z)

    def slope_at(length: Wide) -> Wide:
        point = u + length * direction
        penalty = problem.l2 * point + kinks
        if len(problem.groups):
            penalty += problem.group_slopes(point)
        loss = problem.loss.slopes(z + length * change) * change
        slope = loss.sum() / len(z) + (penalty * direction).sum()
        return Wide(0 if abs(slope) <= rounding else slope)

    stops = np.where(direction < 0, problem.lower, problem.upper)
    stops = np.where((problem.l1 > 0) & (u * direction < 0) & (u * stops < 0), 0, stops)
    to_stop = np.where(direction != 0, (stops - u) / direction, np.inf)
    longest = to_stop.min(initial=np.inf)
    length = _line_search(slope_at, -decrement, longest) if decrement > 0 else Wide(0)
    reached = to_stop <= length
    point = np.where(reached, stops, np.clip(u + length * direction, problem.lower, problem.upper))
    if (
        len(problem.groups)
        and (emptied := _without_a_group(problem, u, direction, point)) is not None
    ):
        return emptied, abs(decrement), True
    return point, abs(decrement), bool(reached.any())


def minimise(problem: Problem, start: Array, aim: float) -> Minimum:
    """An `aim` of EXACT settles the point's digits, and one of SETTLED only those of F."""
    u, damping, was_cut = start, FIRST_DAMPING, False
    best_value, best_decrement, idle = Wide(np.inf), Wide(np.inf), 0
    for _ in range(MOST_STEPS):
        value, z, noise = problem.value(u), problem.columns @ u, problem.margin_noise(u)
        slopes = problem.loss.slopes(z)
        slope_noise = np.abs(problem.loss.slopes(z + 4 * noise) - slopes)
        least = (slope_noise * 4 * noise).sum() / len(z) + problem.loss.least_error
        rounding = 4 * (WIDE_EPSILON * value + (np.abs(slopes) * noise).sum() / len(z)) + least
        if not np.isfinite(value + rounding):
            break
        if value <= least + NEGLIGIBLE_VALUE or not u.size:
            return Minimum(u, value, float(value if u.size else rounding), True)
        scale = (slopes**2).mean() / value or Wide(1)
        following, decrement, is_cut = _step(problem, u, slope_noise, damping * scale, not was_cut)
        if damping == LAST_DAMPING and not was_cut:
            gained = value < best_value - rounding or decrement < best_decrement / 2
            idle = 0 if gained else idle + 1
            best_value, best_decrement = min(value, best_value), min(decrement, best_decrement)
            is_settled = decrement <= SETTLED * value + least
            if decrement <= aim * value + least or (is_settled and idle >= IDLE_STEPS):
                return Minimum(u, value, float(decrement + rounding), True)
            if idle >= 10 * IDLE_STEPS:
                break
        u, was_cut = following, is_cut
        fall = DAMPING_FALL if decrement > NEAR * value else 0
        damping = max(damping * fall, LAST_DAMPING)
    return Minimum(u, problem.value(u), np.inf, False)
