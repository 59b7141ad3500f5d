"""A year of Baranov's catch equation for many draws at once, in any number of steps.

Draws run along the last axis, so that the processor takes several at a time. None affects another.
"""

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.numerics.compiled import kernel

FUSED = {"contract"}
MOST_ROUNDS = 30
LAST_STEP = 1e-3  # a share of F; after so small a step, the catch is right to about its square
# The layers of `rates`, each steps by ages. M and FISHING are the step's own part of a year's.
M, FISHING, WEIGHT, MEASURED_LENGTH = range(4)


@kernel(fastmath=FUSED)
def _survival(z: float) -> float:
    """exp(-z) to within 1e-11, as a series raised to the power 16. The library's own takes one number at a time."""
    x = min(z, 32.0) * (-1 / 16)
    x2 = x * x
    x4 = x2 * x2
    low = 1 + x + x2 * (1 / 2 + x * (1 / 6))
    middle = 1 / 24 + x * (1 / 120) + x2 * (1 / 720 + x * (1 / 5040))
    y = low + x4 * (middle + x4 * (1 / 40320 + x * (1 / 362880)))
    y2 = y * y
    y4 = y2 * y2
    y8 = y4 * y4
    return y8 * y8


@kernel(fastmath=FUSED)
def _catch_and_slope(numbers: Floats, draws: Ints, rates: Floats, f: Floats) -> tuple[Floats, Floats]:
    """The catch of these draws at their F, and F times its derivative."""
    catch, slope, alive = np.zeros(len(f)), np.zeros(len(f)), np.empty(len(f))
    for age in range(len(numbers)):
        for i in range(len(f)):
            alive[i] = numbers[age, draws[i]]
        fished_before, spared = 0.0, 1.0
        for step in range(rates.shape[1]):
            m, fishing = rates[M, step, age], rates[FISHING, step, age]
            if fishing == 0:  # a closed step takes the same share of every draw
                spared *= _survival(m)
                continue
            weight = spared * rates[WEIGHT, step, age]
            for i in range(len(f)):
                own = f[i] * fishing
                share, left, mass = own / (m + own), _survival(m + own), weight * alive[i]
                caught = mass * share * (1 - left)
                catch[i] += caught
                slope[i] += caught * (1 - share - f[i] * fished_before) + mass * share * own * left
                alive[i] *= left
            fished_before += fishing
    return catch, slope


@kernel(fastmath=FUSED)
def f_for_catch(numbers: Floats, rates: Floats, wanted: Floats, highest: Floats, guess: Floats) -> Floats:
    """The F that takes the wanted catch, or the highest allowed. Each round fits aF / (1 + bF), and solves that."""
    f = np.where(wanted > 0, np.minimum(guess, highest), 0.0)
    unsettled = np.flatnonzero(f)
    for _ in range(MOST_ROUNDS):
        if not len(unsettled):
            break
        catch, slope = _catch_and_slope(numbers, unsettled, rates, f[unsettled])
        kept = 0
        for place, i in enumerate(unsettled):
            ratio, elasticity = wanted[i] / catch[place], max(slope[place] / catch[place], 0.05)
            room = 1 - ratio * (1 - elasticity)
            better = min(f[i] * ratio * elasticity / room, highest[i]) if room > 0 else highest[i]
            if abs(better - f[i]) > LAST_STEP * better:
                unsettled[kept], kept = i, kept + 1
            f[i] = better
        unsettled = unsettled[:kept]
    return f


@kernel(fastmath=FUSED)
def fish(numbers: Floats, rates: Floats, f: Floats, spawning_weight: Floats, spawning_time: float) -> tuple:
    """The survivors a year older, with no recruits; and rows of catch, spawners and mean length measured."""
    ages, count = numbers.shape
    older, sums = np.zeros((ages, count)), np.zeros((4, count))
    catch, spawners, lengths, measured = sums[0], sums[1], sums[2], sums[3]
    alive = np.empty(count)
    for age in range(ages):
        at_start, next_age = numbers[age], older[min(age + 1, ages - 1)]
        for i in range(count):
            alive[i] = at_start[i]
        all_m, all_fishing, spared = 0.0, 0.0, 1.0  # `spared` survives the closed steps, alike in all draws
        for step in range(rates.shape[1]):
            m, fishing = rates[M, step, age], rates[FISHING, step, age]
            all_m, all_fishing = all_m + m, all_fishing + fishing
            if fishing == 0:
                spared *= _survival(m)
                continue
            weight, length = rates[WEIGHT, step, age], rates[MEASURED_LENGTH, step, age]
            counts = 1.0 if length > 0 else 0.0
            for i in range(count):
                own = f[i] * fishing
                left = _survival(m + own)
                caught = spared * alive[i] * (1 - left) * own / (m + own)
                catch[i] += weight * caught
                lengths[i] += length * caught
                measured[i] += counts * caught
                alive[i] *= left
        for i in range(count):
            alive[i] *= spared
            next_age[i] += alive[i]
        mature, spawning = spawning_weight[age], alive if spawning_time else at_start
        if 0 < spawning_time < 1:
            for i in range(count):
                alive[i] = at_start[i] * _survival(spawning_time * (all_m + f[i] * all_fishing))
        for i in range(count):
            spawners[i] += mature * spawning[i]
    for i in range(count):
        lengths[i] /= measured[i]
    return older, sums[:3]


@kernel(fastmath=FUSED)
def recruit(numbers: Floats, spawners: Floats, most: Floats, half: Floats, deviates: Floats, sd: float) -> None:
    """Fill the first age by Beverton and Holt's curve, times a lognormal error with a mean of 1."""
    assert len(spawners) == len(most) == len(half) == len(deviates)
    for i in range(len(spawners)):
        numbers[0, i] = most[i] * spawners[i] / (half[i] + spawners[i]) * _survival(sd * (sd / 2 - deviates[i]))
