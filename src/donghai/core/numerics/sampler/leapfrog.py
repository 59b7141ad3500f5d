"""The compiled part of Hamiltonian Monte Carlo (Neal 2011, Handbook of Markov Chain Monte Carlo, chapter 5).

A move that fails in a tight corner is tried again in smaller steps, so that the other moves can keep their large ones:
delayed rejection (Modi, Barnett and Carpenter 2024, Bayesian Analysis 19:815).
"""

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
from donghai.core.numerics.sampler.metric import Funnel, Metric
from donghai.core.numerics.sampler.modes import Jumps

DIVERGENT_ENERGY = 1_000.0
POOR_ENERGY, FINER = 3.0, 4  # a move with a larger error is tried again, in steps so many times smaller
MOST_STEPS = 200
FAST = {"reassoc", "contract", "arcp", "nsz"}  # lets sums vectorise, and keeps NaN and infinity


@kernel(inline="always")
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@kernel(fastmath=FAST)
def _velocity(metric: Metric, p: Floats, velocity: Floats) -> None:
    """The metric's covariance times p, in a time that grows only in line with the length of p."""
    loadings, parents, slopes, variances = metric
    size = len(p)
    for i in range(size):
        velocity[i] = p[i]
    for i in range(size - 1, -1, -1):
        own = velocity[i]
        velocity[parents[i, 0]] += slopes[i, 0] * own
        velocity[parents[i, 1]] += slopes[i, 1] * own
    for i in range(size):
        inherited = slopes[i, 0] * velocity[parents[i, 0]] + slopes[i, 1] * velocity[parents[i, 1]]
        velocity[i] = variances[i] * velocity[i] + inherited
    for j in range(len(loadings)):
        along = 0.0
        for i in range(size):
            along += loadings[j, i] * p[i]
        for i in range(size):
            velocity[i] += along * loadings[j, i]


@kernel(fastmath=FAST)
def _leap(
    density: Any, data: Any, metric: Metric, start: Floats, level: float, step: float, steps: int, end: Floats
) -> tuple[float, float]:
    """Leap from `start`, at the log density `level`, to `end`. Return the log density there and the error in energy.

    The rows of each are the position, the gradient, the momentum and the velocity. The momentum ends reversed.
    """
    size, new_level = start.shape[1], level
    x, gradient, p, velocity = end[0], end[1], end[2], end[3]
    for i in range(size):
        x[i], p[i] = start[0, i], start[2, i] + step / 2 * start[1, i]
    for leap in range(steps):
        _velocity(metric, p, velocity)
        for i in range(size):
            x[i] += step * velocity[i]
        new_level = density(x, gradient, data)
        if not level - new_level < DIVERGENT_ENERGY:
            return new_level, math.inf
        kick = step if leap < steps - 1 else step / 2
        for i in range(size):
            p[i] += kick * gradient[i]
    for i in range(size):
        p[i] = -p[i]
    _velocity(metric, p, velocity)
    error = level - new_level
    for i in range(size):
        error += (p[i] * velocity[i] - start[2, i] * start[3, i]) / 2
    return new_level, error if abs(error) < DIVERGENT_ENERGY else math.inf


@kernel(fastmath=FAST)
def _rescale(density: Any, data: Any, funnel: Funnel, at: Floats, level: float, dice: Floats, trial: Floats) -> float:
    """Metropolis moves of an SD together with what it spreads, which leaps change only slowly. Return the new level.

    A row of `dice` holds a change in the log of the SD and a uniform number.
    """
    log_sd, spread, intercepts, slopes = funnel
    size, centres = at.shape[1], np.empty(len(spread))
    for j in range(len(spread)):
        centre = intercepts[j]
        for i in range(size):
            centre += slopes[j, i] * at[0, i]
        centres[j] = centre
    for n in range(len(dice)):
        change, factor = dice[n, 0], math.exp(dice[n, 0])
        for i in range(size):
            trial[0, i] = at[0, i]
        trial[0, log_sd] += change
        for j in range(len(spread)):
            trial[0, spread[j]] = centres[j] + factor * (at[0, spread[j]] - centres[j])
        new_level = density(trial[0], trial[1], data)
        if dice[n, 1] < math.exp(new_level - level + len(spread) * change):
            level = new_level
            for i in range(size):
                at[0, i], at[1, i] = trial[0, i], trial[1, i]
    return level


@kernel(fastmath=FAST)
def _jump(
    density: Any, data: Any, jumps: Jumps, at: Floats, level: float, dice: Floats, trial: Floats, made: Floats
) -> float:
    """Try each jump to the other side of its plane, and count those that are `made`. Return the new level."""
    normals, levels, maps, shifts, log_volumes = jumps
    size = at.shape[1]
    for n in range(len(dice)):
        side = int(_dot(normals[n], at[0]) > levels[n])
        for i in range(size):
            trial[0, i] = _dot(maps[n, side, i], at[0]) + shifts[n, side, i]
        if int(_dot(normals[n], trial[0]) > levels[n]) == side:  # there would be no way back
            continue
        new_level = density(trial[0], trial[1], data)
        if dice[n] < math.exp(new_level - level + (1 - 2 * side) * log_volumes[n]):
            level = new_level
            made[n] += 1
            for i in range(size):
                at[0, i], at[1, i] = trial[0, i], trial[1, i]
    return level


@kernel(inline="always")
def _chance_of_retry(error: float) -> float:
    return -math.expm1(-error) if error > POOR_ENERGY else 0.0


@kernel(fastmath=FAST)
def _transitions(
    density: Any,
    data: Any,
    metric: Metric,
    funnel: Funnel,
    jumps: Jumps,
    momenta: Floats,
    dice: Floats,
    funnel_dice: Floats,
    jump_dice: Floats,
    step: float,
    target: float,
    draws: Floats,
    gradients: Floats,
    jumps_made: Floats,
) -> tuple[float, int, int]:
    """Fill in each row of `draws` and `gradients` from the row before. Return the step size, and the numbers of
    divergences and of steps.

    A row of `dice` holds a move's duration, the factor on its step size and two uniform numbers; the other dice are
    for `_rescale` and `_jump`. If `target` is above 0, the step size is tuned to that acceptance of first tries.
    """
    size, divergences, work = draws.shape[1], 0, 0
    here, there, back = np.empty((4, size)), np.empty((4, size)), np.empty((4, size))
    level = density(draws[0], gradients[0], data)
    for n in range(len(momenta)):
        epsilon = step * dice[n, 1]
        steps = min(math.ceil(dice[n, 0] / epsilon), MOST_STEPS)
        for i in range(size):
            here[0, i], here[1, i], here[2, i] = draws[n, i], gradients[n, i], momenta[n, i]
        _velocity(metric, here[2], here[3])
        new_level, error = _leap(density, data, metric, here, level, epsilon, steps, there)
        acceptance = math.exp(-max(error, 0.0))
        accepted = dice[n, 2] < acceptance
        work += steps
        retry = _chance_of_retry(error)
        if retry > 0 and not accepted:
            new_level, error = _leap(density, data, metric, here, level, epsilon / FINER, steps * FINER, there)
            work += steps * FINER
            if error < math.inf:  # for balance, the way back must come to a second try too
                _, error_back = _leap(density, data, metric, there, new_level, epsilon, steps, back)
                accepted = dice[n, 3] < math.exp(-error) * _chance_of_retry(error_back) / retry
                work += steps
        divergences += error == math.inf

        level, kept = (new_level, there) if accepted else (level, here)
        level = _rescale(density, data, funnel, kept, level, funnel_dice[n], back)
        level = _jump(density, data, jumps, kept, level, jump_dice[n], back, jumps_made)
        for i in range(size):
            draws[n + 1, i], gradients[n + 1, i] = kept[0, i], kept[1, i]
        if target > 0:
            step *= math.exp((acceptance - target) * 2 / (n + 3) ** 0.6)
    return step, divergences, work


@cache
def compiled_for(density: Any, data_type: Any) -> tuple[Callable[..., float], Callable[..., tuple[float, int, int]]]:
    """The density and `_transitions`, ready to call. The cache needs the density typed by its signature alone."""
    vector, matrix, number = types.float64[::1], types.float64[:, ::1], types.float64
    arguments = (vector, vector, data_type)
    evaluate = density.compile(arguments)
    function = types.FunctionType(number(*arguments))
    metric = types.NamedTuple((matrix, types.uint32[:, ::1], matrix, vector), Metric)
    funnel = types.NamedTuple((types.int64, types.int64[::1], vector, matrix), Funnel)
    cube = types.float64[:, :, ::1]
    jumps = types.NamedTuple((matrix, vector, types.float64[:, :, :, ::1], cube, vector), Jumps)
    dice, outputs = (matrix, cube, matrix), (matrix, matrix, vector)
    with warnings.catch_warnings(action="ignore", category=numba.NumbaExperimentalFeatureWarning):
        signature = (function, data_type, metric, funnel, jumps, matrix, *dice, number, number, *outputs)
        return evaluate, _transitions.compile(signature)
