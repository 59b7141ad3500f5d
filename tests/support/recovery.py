"""How near some fits come to the truths that they were simulated from."""

import numpy as np


def ratios(fits, truths, names):
    """By quantity, a row for each fit that gives it: the estimate and its limits, over the truth."""
    answered = [(fit.estimates, truth) for fit, truth in zip(fits, truths, strict=True) if fit]
    return {
        name: np.array([np.divide(found[name], truth[name]) for found, truth in answered if name in found])
        for name in names
    }


def bias_and_coverage(rows):
    """The median error, the median size of an error, and the share of intervals that hold the truth."""
    if not len(rows):
        return ""
    estimate, lower, upper = rows.T
    held = np.mean((lower <= 1) & (upper >= 1))
    return f"{np.median(estimate) - 1:+.0%} / {np.median(np.abs(estimate - 1)):.0%} / {held:.0%}"
