"""Solve one equation for each of many draws at once.

SciPy's `find_root` does the same, but importing it costs several times as much as the fits that need it.
"""

from collections.abc import Callable

import numpy as np

from donghai.core.arrays import Floats, Ints

NEAR_ZERO = 1e-6
NARROWEST = 1e-12  # bracket, in ln x
MOST_STEPS = 80


def solve(excess: Callable[[Floats, Ints], Floats], lower: float, upper: float, size: int) -> Floats:
    """For each draw, the positive x at which a rising `excess(x, draws)` is 0, or else the bound that comes nearest.

    This is Chandrupatla's method on ln x: inverse quadratic interpolation where that is safe, and else bisection.
    """
    draws = np.arange(size)
    a, b = np.full(size, np.log(lower)), np.full(size, np.log(upper))
    fa, fb = excess(np.exp(a), draws), excess(np.exp(b), draws)
    root, going, step = np.where(fa >= 0, lower, upper), (fa < 0) & (fb > 0), np.full(size, 0.5)
    for _ in range(MOST_STEPS):
        if not going.any():
            break
        draws = draws[going]
        a, b, fa, fb, step = (values[going] for values in (a, b, fa, fb, step))
        x = a + step * (b - a)
        fx = excess(np.exp(x), draws)
        same_side = (fx < 0) == (fa < 0)
        c, fc, b, fb = np.where(same_side, (a, fa, b, fb), (b, fb, a, fa))  # c leaves the bracket
        a, fa = x, fx
        root[draws] = np.exp(np.where(np.abs(fa) < np.abs(fb), a, b))
        going = (np.abs(fa) > NEAR_ZERO) & (np.abs(b - a) > NARROWEST)
        with np.errstate(divide="ignore", invalid="ignore"):
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            quadratic = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        step = np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), quadratic, 0.5)
    return root
