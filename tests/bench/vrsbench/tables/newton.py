"""Minimises  mean loss(A u) + sum(l2/2 u^2 + l1 |u|)  by an active-set Newton method.

Margins, gradients and the line search are in extended precision. The step comes from a QR
factorisation in doubles, whose error slows the iteration but does not move its fixed point.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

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
FLAT_SLOPE = 1e-3  # A line search ends when this share of its first slope is left.


@dataclass(frozen=True)
class Problem:
    """`l1`, `l2` and `is_free` have the shape of the coefficients: columns x outputs."""

    loss: Loss
    columns: Array
    l1: Array
    l2: Array
    is_free: Array

    def value(self, u: Array) -> Wide:
        penalty = (self.l2 / 2 * u**2 + self.l1 * np.abs(u)).sum()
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


def _direction(root: Array, diagonal: Array, gradient: Array, moving: Array) -> Array:
    chosen = moving.ravel()
    stacked = np.vstack([root[:, chosen], np.diag(np.sqrt(diagonal[moving]).astype(float))])
    triangle = np.linalg.qr(stacked, "r")
    half = solve_triangular(triangle, gradient[moving].astype(float), trans="T", check_finite=False)
    direction = np.zeros_like(gradient)
    direction[moving] = -solve_triangular(triangle, half, check_finite=False)
    return direction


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


def _step(problem: Problem, u: Array, damping: Wide, may_enter: bool) -> tuple[Array, Wide, bool]:
    """The next point, the Newton decrement, and whether a coefficient reaching 0 cut it short."""
    z = problem.columns @ u
    smooth = problem.columns.T @ problem.loss.slopes(z) / len(z) + problem.l2 * u
    at_kink = (u == 0) & (problem.l1 > 0)
    signs = np.where(at_kink, -np.sign(smooth), np.sign(u))
    gradient = smooth + problem.l1 * signs
    moving = problem.is_free & (~at_kink | (may_enter & (np.abs(smooth) > problem.l1)))
    root = problem.loss.hessian_root(problem.columns, z)
    while True:
        direction = _direction(root, problem.l2 + damping, gradient, moving)
        backwards = at_kink & (direction * signs < 0)
        if not backwards.any():
            break
        moving &= ~backwards

    change = problem.columns @ direction

    def slope_at(length: Wide) -> Wide:
        penalty = (problem.l2 * (u + length * direction) + problem.l1 * signs) * direction
        loss = problem.loss.slopes(z + length * change) * change
        return Wide(loss.sum() / len(z) + penalty.sum())

    decrement = -(gradient * direction).sum()
    to_zero = np.where((problem.l1 > 0) & (u * direction < 0), -u / direction, np.inf)
    length = _line_search(slope_at, -decrement, to_zero.min()) if decrement > 0 else Wide(0)
    reached = to_zero <= length
    return np.where(reached, 0, u + length * direction), abs(decrement), bool(reached.any())


def minimise(problem: Problem, start: Array) -> Minimum:
    u, damping, was_cut = start, FIRST_DAMPING, False
    best_value, best_decrement, idle = Wide(np.inf), Wide(np.inf), 0
    for _ in range(MOST_STEPS):
        value, z, noise = problem.value(u), problem.columns @ u, problem.margin_noise(u)
        slopes = problem.loss.slopes(z)
        slope_noise = np.abs(problem.loss.slopes(z + 4 * noise) - slopes)
        least = (slope_noise * 4 * noise).sum() / len(z)
        rounding = 4 * (WIDE_EPSILON * value + (np.abs(slopes) * noise).sum() / len(z)) + least
        if value <= least or not slopes.any():
            return Minimum(u, value, float(value), True)
        scale = (slopes**2).mean() / value
        following, decrement, is_cut = _step(problem, u, damping * scale, not was_cut)
        if damping == LAST_DAMPING and not was_cut:
            gained = value < best_value - rounding or decrement < best_decrement / 2
            idle = 0 if gained else idle + 1
            best_value, best_decrement = min(value, best_value), min(decrement, best_decrement)
            is_settled = decrement <= SETTLED * value + least
            if decrement <= EXACT * value + least or (is_settled and idle >= IDLE_STEPS):
                return Minimum(u, value, float(decrement + rounding), True)
            if idle >= 10 * IDLE_STEPS:
                break
        u, was_cut = following, is_cut
        damping = max(damping * DAMPING_FALL, LAST_DAMPING)
    return Minimum(u, problem.value(u), np.inf, False)
