"""Where stocks settle when all effort is multiplied by m, and F with it.

With x = m F/Fmsy, a Pella-Tomlinson stock of shape n settles at

    B/Bmsy = (1 + (n - 1)(1 - x))^(1/(n-1)),   yield = MSY x B/Bmsy

Schaefer's stock (n = 2) is lost at x = 2. Fox's (n = 1) is never lost: B/Bmsy = exp(1 - x).
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.populations.production import SCHAEFER, bmsy_share

SEARCHED = np.geomspace(0.01, 30, 161)  # efforts; lost stocks can give the summed yield several peaks


class Fished(NamedTuple):
    """A stock at today's effort. Each is one value, or one for each draw."""

    f_fmsy: Floats
    msy: Floats
    shape: Floats | float = SCHAEFER
    taper: float = 0.0  # a stock that would settle under this B/k is lost, as its recruitment fails


class Totals(NamedTuple):
    """Each is efforts by draws."""

    yield_t: Floats
    below_bmsy: Floats


def settled_biomass(stock: Fished, efforts: Floats) -> Floats:
    """B/Bmsy, as efforts by draws."""
    spare, bend = 1 - efforts[:, None] * stock.f_fmsy, np.subtract(stock.shape, 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        b_bmsy = np.exp(np.where(bend == 0, spare, np.log1p(np.maximum(bend * spare, -1)) / bend))
    return b_bmsy * (b_bmsy * bmsy_share(stock.shape) >= stock.taper)


def totals(stocks: Iterable[Fished], efforts: Floats) -> Totals:
    yield_t = below = np.zeros((len(efforts), 1))
    for stock in stocks:
        pressure = efforts[:, None] * stock.f_fmsy
        yield_t = yield_t + stock.msy * pressure * settled_biomass(stock, efforts)
        below = below + (pressure > 1)
    return Totals(yield_t, below)


def multispecies_msy(stocks: Iterable[Fished]) -> tuple[Floats, Floats]:
    """The effort and the yield at each draw's highest peak, from a parabola through the three nearest points."""
    yields = totals(stocks, SEARCHED).yield_t
    near = np.clip(yields.argmax(axis=0), 1, len(SEARCHED) - 2) + np.array([[-1], [0], [1]])
    (m0, m1, m2), (y0, y1, y2) = SEARCHED[near], np.take_along_axis(yields, near, axis=0)
    slope = (y1 - y0) / (m1 - m0)
    curvature = ((y2 - y1) / (m2 - m1) - slope) / (m2 - m0)
    is_peak = (y1 > y0) & (y1 >= y2)  # if not, the best is at an end of the search
    effort = (m0 + m1) / 2 - slope / np.where(is_peak, 2 * curvature, 1)
    peak = y0 + (effort - m0) * (slope + curvature * (effort - m1))
    return np.where(is_peak, effort, SEARCHED[yields.argmax(axis=0)]), np.where(is_peak, peak, yields.max(axis=0))
