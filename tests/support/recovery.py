"""How near some fits come to the truths that they were simulated from."""

import numpy as np


def ratios(fits, truths, names):
    """By quantity, a row for each fit that gives it: the estimate and its interval, over the truth."""
    answered = [(fit.estimates, truth) for fit, truth in zip(fits, truths, strict=True) if fit]
    return {
        name: np.array([np.divide(found[name], truth[name]) for found, truth in answered if name in found])
        for name in names
    }


def bias_and_coverage(rows, with_size=True):
    """The median error, the median size of an error, and the share of intervals that hold the truth."""
    if not len(rows):
        return ""
    estimate, lower, upper = rows.T
    held = np.mean((lower <= 1) & (upper >= 1))
    size = f" / {np.median(np.abs(estimate - 1)):.0%}" if with_size else ""
    return f"{np.median(estimate) - 1:+.0%}{size} / {held:.0%}"


def by_quantity(ratios):
    """The median error and the coverage of each, from fits by quantities by (estimate, lower, upper)."""
    return [bias_and_coverage(rows, with_size=False) for rows in np.swapaxes(ratios, 0, 1)]
