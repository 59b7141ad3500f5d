"""Find a root or a peak in one dimension, for each of many draws at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats, Ints

TOLERANCES = {"fatol": 1e-6, "xatol": 1e-12}  # of the excess, and of ln x
GOLDEN, GOLDEN_CUTS = (np.sqrt(5) - 1) / 2, 30


def solve(excess: Callable[[Floats, Ints], Floats], lower: float, upper: float, size: int) -> Floats:
    """For each draw, the positive x at which a rising `excess(x, draws)` is 0, or else the bound that comes nearest."""
    from scipy.optimize.elementwise import find_root

    at_lower, at_upper = (excess(np.full(size, float(bound)), np.arange(size)) for bound in (lower, upper))
    root = np.where(at_lower >= 0, float(lower), upper)
    if (inside := np.flatnonzero((at_lower < 0) & (at_upper > 0))).size:
        ln_bounds = np.log(lower), np.log(upper)
        found = find_root(lambda x, draws: excess(np.exp(x), draws), ln_bounds, args=(inside,), tolerances=TOLERANCES)
        root[inside] = np.exp(found.x)
    return root


def bisect(rising: Callable[[Floats], Floats], lower: ArrayLike, upper: ArrayLike, halvings: int = 40) -> Floats:
    """Where a rising function is 0, or else the bound that comes nearest. For a cheap one; `solve` calls it less."""
    low, high = np.broadcast_arrays(lower, upper)
    for _ in range(halvings):
        middle = (low + high) / 2
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return low


def peak(height: Callable[[Floats], Floats], upper: Floats) -> Floats:
    """Where a function is highest, from 0 to `upper`. A scan comes first, as it may be flat beyond its peak."""
    shares = np.append(0, np.geomspace(1e-3, 1, 24))
    best = np.argmax([height(share * upper) for share in shares], axis=0)
    low, high = shares[np.maximum(best - 1, 0)] * upper, shares[np.minimum(best + 1, len(shares) - 1)] * upper
    for _ in range(GOLDEN_CUTS):
        left, right = high - GOLDEN * (high - low), low + GOLDEN * (high - low)
        rises = height(left) < height(right)
        low, high = np.where(rises, left, low), np.where(rises, high, right)
    return low
