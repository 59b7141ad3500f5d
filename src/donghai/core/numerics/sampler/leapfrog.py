"""The compiled part of Hamiltonian Monte Carlo (Neal 2011, Handbook of Markov Chain Monte Carlo, chapter 5)."""

import math
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from numba import types

from donghai.core.arrays import Floats
from donghai.core.numerics.compiled import kernel

DIVERGENT_ENERGY = 1_000.0
MOST_STEPS = 200
FAST = {"reassoc", "contract", "arcp", "nsz"}  # lets sums vectorise, and keeps NaN and infinity


@kernel(fastmath=FAST)
def _transitions(
    density: Any,
    data: Any,
    covariance: Floats,
    momenta: Floats,
    dice: Floats,
    step: float,
    target: float,
    draws: Floats,
    gradients: Floats,
    divergences: Floats,
) -> float:
    """Fill in each row of `draws` and `gradients` from the row before, and return the step size.

    A row of `dice` holds a move's duration, the factor on its step size and a uniform number. `divergences` gets 1
    where a move diverged. If `target` is above 0, the step size is tuned to that acceptance.
    """
    size = draws.shape[1]
    x, gradient, p = np.empty(size), np.empty(size), np.empty(size)
    level = density(draws[0], gradients[0], data)
    for n in range(len(momenta)):
        steps = min(math.ceil(dice[n, 0] / (step * dice[n, 1])), MOST_STEPS)
        epsilon, new_level, error = step * dice[n, 1], level, 0.0
        for i in range(size):
            x[i], gradient[i], p[i] = draws[n, i], gradients[n, i], momenta[n, i]
        for leap in range(steps):
            kick = epsilon if leap else epsilon / 2
            for i in range(size):
                p[i] += kick * gradient[i]
            for i in range(size):
                velocity = 0.0
                for j in range(size):
                    velocity += covariance[i, j] * p[j]
                x[i] += epsilon * velocity
            new_level = density(x, gradient, data)
            if not level - new_level < DIVERGENT_ENERGY:
                break
        for i in range(size):
            p[i] += epsilon / 2 * gradient[i]
        for i in range(size):  # the gain in kinetic energy, as a difference of squares
            velocity = 0.0
            for j in range(size):
                velocity += covariance[i, j] * (p[j] + momenta[n, j])
            error += velocity * (p[i] - momenta[n, i]) / 2
        error += level - new_level

        diverged = not abs(error) < DIVERGENT_ENERGY
        acceptance = 0.0 if diverged else math.exp(-max(error, 0.0))
        accepted = dice[n, 2] < acceptance
        level = new_level if accepted else level
        for i in range(size):
            draws[n + 1, i] = x[i] if accepted else draws[n, i]
            gradients[n + 1, i] = gradient[i] if accepted else gradients[n, i]
        divergences[n] = diverged
        if target > 0:
            step *= math.exp((acceptance - target) * 2 / (n + 3) ** 0.6)
    return step


@cache
def compiled_for(density: Any, data_type: Any) -> tuple[Callable[..., float], Callable[..., float]]:
    """The density and `_transitions`, ready to call. The cache needs the density typed by its signature alone."""
    vector, matrix, number = types.float64[::1], types.float64[:, ::1], types.float64
    arguments = (vector, vector, data_type)
    evaluate = density.compile(arguments)
    function = types.FunctionType(number(*arguments))
    with warnings.catch_warnings(action="ignore", category=numba.NumbaExperimentalFeatureWarning):
        signature = (function, data_type, matrix, matrix, matrix, number, number, matrix, matrix, vector)
        return evaluate, _transitions.compile(signature)
