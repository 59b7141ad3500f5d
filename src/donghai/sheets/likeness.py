"""What figures look like, whatever they are called. Short series and chance can mislead, so none of this is proof."""

import numpy as np

from donghai.core.arrays import Floats
from donghai.sheets.sums import rounding_step

FEWEST_YEARS = 5  # to tell that one series follows another


def is_like_an_error(own: Floats, other: Floats) -> bool:
    """It has the same years, and is always the smaller, or is under one throughout as a CV is."""
    known = ~np.isnan(other)
    return bool((np.isnan(own) != known).all() and ((own < other)[known].all() or (own[known] < 1).all()))


def is_like_a_standard_error(own: Floats, other: Floats) -> bool:
    """It rises and falls with the other, at a ratio that a CV could have."""
    both = (own > 0) & (other > 0)
    ratios = own[both] / other[both]
    is_small = is_like_an_error(own, other) and ((ratios > 0.02) & (ratios < 0.6)).all()
    return bool(is_small and both.sum() >= FEWEST_YEARS and 2 * _spread(ratios) < _spread(other[both]))


def are_confidence_limits(low: Floats, middle: Floats, high: Floats) -> bool:
    """In every year, one lies halfway between the others, on a plain or a logarithmic scale."""
    known = (low > 0) & (middle > 0) & (high > 0)
    low, middle, high = low[known], middle[known], high[known]
    halves = ((low + high) / 2, np.sqrt(low * high))
    return len(low) > 3 and any((np.abs(middle - half) < 0.05 * (high - low)).all() for half in halves)


def is_like_a_tac(own: Floats, others: Floats) -> bool:
    """It is rounder than the other columns, and about as large as their sum; or larger, and often unchanged."""
    sums = np.nansum(others, axis=1)
    both = (own > 0) & (sums > 0)
    ratios = own[both] / sums[both]
    if len(ratios) < 2 or ratios.min() < 0.8 or rounding_step(own) <= rounding_step(others):
        return False
    return bool(ratios.max() < 3 or 3 * np.count_nonzero(np.diff(own[both]) == 0) >= len(ratios) - 1)


def follows_the_sum(own: Floats, others: Floats) -> bool:
    """Money and effort follow the sum of the other columns, and far more closely than they do any one of those."""
    others = others[:, np.nansum(others, axis=0) > 0]
    known = (own > 0) & (others > 0).all(axis=1)
    if known.sum() < FEWEST_YEARS or others.shape[1] < 2:
        return False
    own, others = own[known], others[known]
    sums = others.sum(axis=1)
    rivals = min(_spread(own), *(_spread(own / other) for other in others.T))
    return 3 * _spread(own / sums) < rivals > 0.05


def _spread(values: Floats) -> float:
    return float(np.std(np.log(values)))
