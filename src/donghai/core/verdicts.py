"""The words that a calibrated probability allows. Tables, pages and the terminal all take them from here."""

from donghai.core.quantities import LIKELY, VERY_LIKELY

BELOW, ABOVE = ("very_likely_below", "likely_below"), ("likely_above", "very_likely_above")
UNTOLD = "cannot_be_told"
SIDES = (*BELOW, UNTOLD, *ABOVE)
SUREST = SIDES[0], SIDES[-1]

DECREASING, UNCERTAIN, INCREASING = TRENDS = ("decreasing", "uncertain", "increasing")
SURE_OF_TREND, LEAST_CHANGE = 0.8, 0.1


def side(p_below: float) -> str:
    """On which side of its reference point a quantity lies, given the probability that it lies below."""
    if p_below >= LIKELY:
        return "very_likely_below" if p_below >= VERY_LIKELY else "likely_below"
    if 1 - p_below >= LIKELY:
        return "very_likely_above" if 1 - p_below >= VERY_LIKELY else "likely_above"
    return UNTOLD


def trend(b_change: float, p_increase: float) -> str:
    """`b_change` is the median of biomass over that of ten years before."""
    if p_increase >= SURE_OF_TREND and b_change > 1 + LEAST_CHANGE:
        return INCREASING
    if 1 - p_increase >= SURE_OF_TREND and b_change < 1 - LEAST_CHANGE:
        return DECREASING
    return UNCERTAIN
