"""What someone else's finding says of B/Bmsy or F/Fmsy."""

import math
from itertools import pairwise
from typing import NamedTuple

from donghai.core.quantities import STATUS_BOUNDS
from donghai.core.stock import Finding

BMSY_K = 0.5  # Schaefer's, as in CMSY and LBB
FMSY_M = 0.87  # of bony fishes: Zhou, Yin, Thorson, Smith and Fuller (2012), Can. J. Fish. Aquat. Sci. 69:1292
# A single value stands for a range this many times either way: more, where a rule of thumb converts it.
DIRECT, CONVERTED = 1.3, 2.0
RECENT_YEARS = 10  # an older finding says little of the stock today

GRADED = "status"  # the quantity of a finding in words
# The B/Bmsy that each grade stands for. Others' "overfished" is seldom our narrow class of that name.
GRADES = dict(zip(STATUS_BOUNDS, pairwise((0, *STATUS_BOUNDS.values())), strict=True))
GRADES |= {"overfished": (0, 1), "low": (0, 1), "high": (1, math.inf)}


class Implied(NamedTuple):
    quantity: str
    lower: float
    upper: float


def implied_range(finding: Finding) -> Implied | None:
    """None for a grade in words, or another kind of quantity."""
    if finding.value is None:
        return None
    match finding.quantity:
        case "b_bmsy" | "f_fmsy":
            quantity, value, factor = finding.quantity, finding.value, DIRECT
        case "b_k":
            quantity, value, factor = "b_bmsy", finding.value / BMSY_K, DIRECT
        case "f_m":
            quantity, value, factor = "f_fmsy", finding.value / FMSY_M, CONVERTED
        case "f_z" if finding.value < 1:
            quantity, value, factor = "f_fmsy", finding.value / (1 - finding.value) / FMSY_M, CONVERTED
        case _:
            return None
    return Implied(quantity, value / factor, value * factor)
