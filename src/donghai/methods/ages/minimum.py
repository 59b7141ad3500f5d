"""The minimum of an objective whose gradient is exact, found closely enough for standard errors."""

from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit
from donghai.core.fit import Check
from donghai.core.numerics.modes import FLATTEST, Bounds, Objective, descend, inverse
from donghai.core.text import say

MOST_ROUNDS, MOST_NEWTON_STEPS, MOST_HALVINGS = 4, 8, 8
SETTLED, CONVERGED = 1e-7, 1e-3  # the fall in the objective that a further Newton step would bring
LEAST_FALL, LEAST_SLOPE, ROUGH_SLOPE = 1e-13, 1e-4, 0.05  # at which the quasi-Newton search ends
STALE = 1e-4  # after a greater fall, the Hessian is taken anew
NEAR_SINGULAR = 1e-3
NUDGE = 1e-4  # of a parameter's rough SD
UNDETERMINED = say("The data do not determine the numbers at age. Try a younger plus group, or fewer parameters.")
NO_START = say("No numbers and F at age agree with the data at the starting values.")


class Minimum(NamedTuple):
    x: Floats
    value: float
    free: np.ndarray  # false for a parameter that rests on a bound
    hessian: Floats  # of the free parameters
    gain: float  # the fall that a Newton step would still bring

    @property
    def curves_upward(self) -> bool:
        return _least_curvature(self.hessian) > -FLATTEST

    @property
    def converged(self) -> bool:
        return self.gain < CONVERGED and self.curves_upward

    def check(self) -> Check:
        if not self.gain < CONVERGED:
            message = say("The search stopped before the best fit. Try a model with fewer parameters.")
        elif not self.curves_upward:
            message = say("The data do not determine all the parameters. Try a model with fewer of them.")
        else:
            return Check("convergence", "pass", self.gain, say("The fit converged."))
        return Check("convergence", "fail", self.gain, message)

    @property
    def root(self) -> Floats:
        """A matrix, parameters by free parameters, whose product with its transpose is the covariance."""
        values, vectors = np.linalg.eigh(self.hessian)
        root = np.zeros((len(self.x), len(values)))
        root[self.free] = vectors / np.sqrt(np.maximum(np.abs(values), FLATTEST))
        return root


def rough_search(objective: Objective, start: Floats, bounds: Bounds, rough_sd: Floats) -> Floats:
    return descend(objective, start, bounds, rough_sd, LEAST_FALL, ROUGH_SLOPE)[0]


def minimum(objective: Objective, start: Floats, bounds: Bounds, rough_sd: Floats) -> Minimum:
    """A search and then Newton steps, both repeated until the Hessian belongs to the point where they end."""
    for _ in range(MOST_ROUNDS):
        x, value = descend(objective, start, bounds, rough_sd, LEAST_FALL, LEAST_SLOPE)
        found = _newton(objective, x, bounds, rough_sd)
        if found.gain < STALE and value - found.value < STALE:
            break
        start = found.x
    return found


def _newton(objective: Objective, x: Floats, bounds: Bounds, rough_sd: Floats) -> Minimum:
    value, gradient = objective(x)
    free = (x > bounds.lower + NUDGE * rough_sd) & (x < bounds.upper - NUDGE * rough_sd)
    if not np.isfinite(hessian := _hessian(objective, x, gradient, free, NUDGE * rough_sd)).all():
        raise CannotFit(UNDETERMINED)
    covariance, step = inverse(hessian), np.zeros(len(x))
    for _ in range(MOST_NEWTON_STEPS):
        step[free] = covariance @ gradient[free]
        if (gain := step @ gradient / 2) < SETTLED:
            break
        for halvings in range(MOST_HALVINGS):
            trial = np.clip(x - step / 2**halvings, *bounds)
            if (there := objective(trial))[0] < value:
                x, (value, gradient) = trial, there
                break
        else:
            break
    return Minimum(x, value, free, hessian, float(gain))


def _hessian(objective: Objective, x: Floats, gradient: Floats, free: np.ndarray, nudges: Floats) -> Floats:
    """By forward differences, or by central ones if it is so near singular that their error would matter."""

    def differences(steps: Floats) -> Floats:
        rows = np.array([(objective(x + step)[1] - gradient)[free] / step.sum() for step in np.diag(steps)[free]])
        return (rows + rows.T) / 2

    forward = differences(nudges)
    if not np.isfinite(forward).all() or _least_curvature(forward) > NEAR_SINGULAR:
        return forward
    return (forward + differences(-nudges)) / 2


def _least_curvature(hessian: Floats) -> float:
    """In any direction, as a share of that of the single parameters."""
    scale = np.sqrt(np.maximum(np.abs(hessian.diagonal()), 1))
    return float(np.linalg.eigvalsh(hessian / np.outer(scale, scale))[0])
