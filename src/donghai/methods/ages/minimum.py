"""The minimum of an objective whose gradient is exact, found closely enough for standard errors."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit
from donghai.core.fit import Check
from donghai.core.numerics.modes import FLATTEST, Bounds, inverse
from donghai.core.text import say

Objective = Callable[[Floats], tuple[float, Floats]]  # infinite where it has no value
MOST_ROUNDS, MOST_NEWTON_STEPS, MOST_HALVINGS = 4, 8, 8
SETTLED, CONVERGED = 1e-7, 1e-3  # the fall in the objective that a further Newton step would bring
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


def search(
    objective: Objective, start: Floats, bounds: Bounds, rough_sd: Floats, roughly: bool = False
) -> tuple[Floats, float]:
    """A quasi-Newton search: where it ends, and the value there."""
    from scipy.optimize import minimize

    best, least = start, objective(start)[0]

    def scaled(steps: Floats) -> tuple[float, Floats]:
        nonlocal best, least
        x = np.clip(start + steps * rough_sd, *bounds)
        value, gradient = objective(x)
        if not np.isfinite(value + gradient.sum()):
            # A steep bowl about the best point sends the line search back; it would stop at an infinite value.
            away = (x - best) / rough_sd
            return least + 100 * float(away @ away), 200 * away
        if value < least:
            best, least = x, value
        return value, gradient * rough_sd

    box = list(zip(*((bound - start) / rough_sd for bound in bounds), strict=True))
    options = {"ftol": 1e-13, "gtol": 0.05 if roughly else 1e-4, "maxcor": 40, "maxiter": 200 + 10 * len(start)}
    minimize(scaled, np.zeros(len(start)), jac=True, method="L-BFGS-B", bounds=box, options=options)
    return best, least


def minimum(objective: Objective, start: Floats, bounds: Bounds, rough_sd: Floats) -> Minimum:
    """A search and then Newton steps, both repeated until the Hessian belongs to the point where they end."""
    for _ in range(MOST_ROUNDS):
        x, value = search(objective, start, bounds, rough_sd)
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
