"""Solve one equation for each of many draws at once."""

from collections.abc import Callable

import numpy as np

from donghai.core.arrays import Floats, Ints

TOLERANCES = {"fatol": 1e-6, "xatol": 1e-12}  # of the excess, and of ln x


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
