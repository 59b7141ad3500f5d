"""Find a root or a peak in one dimension, for each of many draws at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats, Ints

LEAST_EXCESS, LEAST_GAP = 1e-6, 1e-12  # the second is in ln x
MOST_STEPS = 200
GOLDEN, GOLDEN_CUTS = (np.sqrt(5) - 1) / 2, 30


def solve(excess: Callable[[Floats, Ints], Floats], lower: float, upper: float, size: int) -> Floats:
    """For each draw, the positive x at which a rising `excess(x, draws)` is 0, or else the bound that comes nearest.

    By Chandrupatla's (1997) method in ln x. SciPy's takes the same steps in nearly twice the time.
    """
    at_lower, at_upper = (excess(np.full(size, float(bound)), np.arange(size)) for bound in (lower, upper))
    root, draws = np.where(at_lower >= 0, float(lower), upper), np.flatnonzero((at_lower < 0) & (at_upper > 0))
    # A point is two rows, ln x and its excess. The root lies between the newest point and the far one.
    new, far = (np.array([np.full(size, np.log(x)), y])[:, draws] for x, y in ((lower, at_lower), (upper, at_upper)))
    share = np.full(len(draws), 0.5)
    for _ in range(MOST_STEPS):
        if not len(draws):
            break
        x = new[0] + share * (far[0] - new[0])
        y = excess(np.exp(x), draws)
        same_side = (y > 0) == (new[1] > 0)
        new, far, old = np.array([x, y]), np.where(same_side, far, new), np.where(same_side, new, far)
        best = np.where(np.abs(y) < np.abs(far[1]), new, far)
        root[draws] = np.exp(best[0])
        going = np.flatnonzero((np.abs(best[1]) > LEAST_EXCESS) & (np.abs(far[0] - x) >= LEAST_GAP))
        draws = draws[going]
        new, far, old = (point.take(going, axis=1) for point in (new, far, old))
        share = _next_share(new, far, old)
    return root


@np.errstate(divide="ignore", invalid="ignore")
def _next_share(new: Floats, far: Floats, old: Floats) -> Floats:
    """Of the way from the new point to the far one: by an inverse parabola where that is safe, and otherwise half."""
    (x1, y1), (x2, y2), (x3, y3) = new, far, old
    along, up = (new - far) / (old - far)
    parabola = y1 / (y1 - y2) * y3 / (y3 - y2) - (x3 - x1) / (x2 - x1) * y1 / (y3 - y1) * y2 / (y2 - y3)
    margin = LEAST_GAP / 2 / np.abs(x2 - x1)
    return np.where((up**2 < along) & ((1 - up) ** 2 < 1 - along), parabola, 0.5).clip(margin, 1 - margin)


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
