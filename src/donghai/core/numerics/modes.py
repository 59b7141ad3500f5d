"""The mode of a smooth objective, its curvature there, and the 95% intervals that follow.

A `Batched` function takes many points at once, one a row, so a gradient or a Hessian by differences is one call.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.fit import Z_95

Batched = Callable[[Floats], Floats]
Objective = Callable[[Floats], tuple[float, Floats]]  # with its gradient; infinite where it has no value
FLATTEST = 1e-4  # the least curvature: an SD of 100, in parameters that are of the order of one
CURVATURE_STEP = 2e-4
SMALL_GAIN = 0.01  # of log-likelihood


class Bounds(NamedTuple):
    lower: Floats
    upper: Floats


def jacobian(function: Batched, x: Floats, step: float = 1e-5) -> tuple[Floats, Floats]:
    """The function at `x`, and its derivative by each parameter."""
    steps = step * np.eye(len(x))
    values = function(np.vstack([x, x + steps, x - steps]))
    return values[0], (values[1 : len(x) + 1] - values[len(x) + 1 :]) / (2 * step)


def hessian(objective: Batched, x: Floats) -> Floats:
    n = len(x)
    ends = CURVATURE_STEP * np.array([np.eye(n), -np.eye(n)])
    points = x + ends[:, None, :, None] + ends[None, :, None, :]
    corners = objective(points.reshape(-1, n)).reshape(2, 2, n, n)
    return (corners[0, 0] - corners[0, 1] - corners[1, 0] + corners[1, 1]) / (2 * CURVATURE_STEP) ** 2


def descend(
    objective: Objective, start: Floats, bounds: Bounds, rough_sd: Floats, fall: float = 1e-11, slope: float = 1e-5
) -> tuple[Floats, float]:
    """A quasi-Newton search in units of `rough_sd`: its best point, and the value there.

    It ends when a step lowers the value by less than the share `fall`, or no slope is as steep as `slope`.
    """
    from scipy.optimize import minimize

    best, least = start, np.inf
    lower, upper = (np.array(bounds) - start) / rough_sd

    def scaled(steps: Floats) -> tuple[float, Floats]:
        nonlocal best, least
        x = np.where(steps <= lower, bounds.lower, np.where(steps >= upper, bounds.upper, start + steps * rough_sd))
        value, gradient = objective(x)
        if not np.isfinite(value + gradient.sum()):
            # A steep bowl about the best point sends the line search back; it would stop at an infinite value.
            away = (x - best) / rough_sd
            return least + 100 * float(away @ away), 200 * away
        if value < least:
            best, least = x, value
        return value, gradient * rough_sd

    box = list(zip(lower, upper, strict=True))
    options = {"ftol": fall, "gtol": slope, "maxcor": 40, "maxiter": max(500, 200 + 10 * len(start))}
    minimize(scaled, np.zeros(len(start)), jac=True, method="L-BFGS-B", bounds=box, options=options)
    return best, least


def find_mode(objective: Batched, starts: Iterable[Floats], bounds: Bounds) -> Floats:
    """The lowest point that any of the starts leads to."""

    def with_gradient(x: Floats) -> tuple[float, Floats]:
        value, gradient = jacobian(objective, x)
        return float(value), gradient

    ends = [descend(with_gradient, start, bounds, np.ones(len(start))) for start in starts]
    return min(ends, key=lambda end: end[1])[0]


def inverse(curvature: Floats) -> Floats:
    """A covariance from a Hessian, wide in any direction in which the objective is flat."""
    values, vectors = np.linalg.eigh((curvature + curvature.T) / 2)
    return vectors / np.maximum(np.abs(values), FLATTEST) @ vectors.T


def is_minimum(x: Floats, gradient: Floats, curvature: Floats, bounds: Bounds) -> bool:
    """Whether the objective curves upward, and a Newton step within the bounds would hardly lower it."""
    free = (x > bounds.lower) & (x < bounds.upper)
    slope, bend = gradient[free], curvature[np.ix_(free, free)]
    return bool(np.all(np.linalg.eigvalsh(bend) > 0) and slope @ inverse(bend) @ slope / 2 < SMALL_GAIN)


def normal_limits(measure: Batched, x: Floats, covariance: Floats, bounds: Bounds) -> Floats:
    """Two rows with each quantity at the two ends of the 95% ellipsoid, along the line that changes it most.

    This is the delta method, but it keeps a quantity's own skew and range.
    """
    _, slopes = jacobian(measure, x)
    toward = slopes.T @ covariance
    reach = Z_95 * toward / np.sqrt(np.maximum((toward * slopes.T).sum(axis=1), 1e-300))[:, None]
    return np.array([np.diagonal(measure(np.clip(x + side * reach, *bounds))) for side in (-1, 1)])


def log_range(value: float, log_sd: float) -> Floats:
    """The 95% range of a lognormal."""
    return value * np.exp(Z_95 * log_sd * np.array([-1, 1]))


def combined_limits(estimate: Floats, *sources: Floats) -> Floats:
    """Rows of the estimate and its 95% intervals under independent sources of error, for positive quantities.

    Each source has rows with the quantities at the two ends of its own 95% range. Distances from the estimate add in
    quadrature, on the log scale and on each side apart.
    """
    shifts = np.log(np.maximum(sources, 1e-12) / np.maximum(estimate, 1e-12))
    down, up = np.minimum(shifts.min(axis=1), 0), np.maximum(shifts.max(axis=1), 0)
    lower = np.minimum((estimate * np.exp(-np.linalg.norm(down, axis=0))).round(9), estimate)
    # An estimate near zero is many logs below anything, so the sum of plain distances is a second bound.
    upper = np.minimum(np.linalg.norm(up, axis=0), np.log1p(np.expm1(up).sum(axis=0)))
    return np.array([estimate, lower, np.maximum(estimate, 1e-12) * np.exp(upper)])
