"""A year of Baranov's catch equation for many draws at once, in any number of steps.

Draws run along the last axis, so that the processor takes several at a time. None affects another.
"""

import numpy as np

from donghai.core.arrays import Floats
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
def _catch_and_slope(numbers: Floats, rates: Floats, f: Floats) -> tuple[Floats, Floats]:
    """The catch at F, and F times its derivative."""
    catch, slope, alive = np.zeros(len(f)), np.zeros(len(f)), np.empty(len(f))
    for age in range(len(numbers)):
        for i in range(len(f)):
            alive[i] = numbers[age, i]
        fished_before = 0.0
        for step in range(rates.shape[1]):
            m, fishing, weight = rates[M, step, age], rates[FISHING, step, age], rates[WEIGHT, step, age]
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
    settled = f == 0
    for _ in range(MOST_ROUNDS):
        if settled.all():
            break
        catch, slope = _catch_and_slope(numbers, rates, f)
        for i in range(len(f)):
            if not settled[i]:
                ratio, elasticity = wanted[i] / catch[i], max(slope[i] / catch[i], 0.05)
                room = 1 - ratio * (1 - elasticity)
                better = min(f[i] * ratio * elasticity / room, highest[i]) if room > 0 else highest[i]
                settled[i] = abs(better - f[i]) <= LAST_STEP * better
                f[i] = better
    return f


@kernel(fastmath=FUSED)
def fish(numbers: Floats, rates: Floats, f: Floats, spawning_weight: Floats, spawning_time: float) -> tuple:
    """The survivors a year older, with no recruits; the catch; the spawners; and the mean length of measured fish."""
    ages, count = numbers.shape
    older, alive, caught = np.zeros((ages, count)), np.empty(count), np.empty(count)
    catch, spawners, measured, lengths = np.zeros(count), np.zeros(count), np.zeros(count), np.zeros(count)
    for age in range(ages):
        m, fishing = spawning_time * rates[M, :, age].sum(), spawning_time * rates[FISHING, :, age].sum()
        mature = spawning_weight[age]
        for i in range(count):
            alive[i] = numbers[age, i]
            spawners[i] += mature * alive[i] * _survival(m + f[i] * fishing)
        for step in range(rates.shape[1]):
            m, fishing, weight = rates[M, step, age], rates[FISHING, step, age], rates[WEIGHT, step, age]
            for i in range(count):
                z = m + f[i] * fishing
                left = _survival(z)
                caught[i] = alive[i] * (1 - left) * f[i] * fishing / z
                catch[i] += weight * caught[i]
                alive[i] *= left
            length = rates[MEASURED_LENGTH, step, age]
            if length > 0:
                for i in range(count):
                    measured[i] += caught[i]
                    lengths[i] += length * caught[i]
        next_age = older[min(age + 1, ages - 1)]
        for i in range(count):
            next_age[i] += alive[i]
    return older, catch, spawners, lengths / measured
