"""Repeat a costly calculation until its answer is what it started from."""

from collections.abc import Callable

import numpy as np

from donghai.core.arrays import Floats

MEMORY = 5


def settle(gaps: Callable[[Floats], Floats], start: Floats, tolerance: float, rounds: int, longest: float) -> Floats:
    """The last x tried, where `gaps(x)` is the answer less x. By Anderson's method, with no step beyond `longest`."""
    tried, x = [], start
    while True:
        gap = gaps(x)
        tried.append((x, gap))
        if len(tried) == rounds or not tolerance <= np.abs(gap).max() < np.inf:
            return x
        moves, changes = np.diff(tried[-MEMORY:], axis=0).swapaxes(0, 1)
        step = gap - np.linalg.lstsq(changes.T, gap)[0] @ (moves + changes)
        x = x + np.clip(step, -longest, longest)
