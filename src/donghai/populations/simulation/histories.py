"""Histories of fishing that bring a simulated stock to a given depletion."""

import numpy as np
import pandas as pd

from donghai.core.arrays import Floats, Ints
from donghai.core.numerics.streams import stream
from donghai.populations.production import CMSY_TAPER
from donghai.populations.simulation.truth import Truth, simulate_stock

PROCESS_SD = 0.04
MOST_PRESSURE = 4.0  # F/Fmsy at the peak
HALVINGS = 14


def _pressure(stock: pd.Series, years: Ints, peak: float, fleet: pd.Series | None) -> Floats:
    """F/Fmsy along straight lines, from half the F that would hold the first biomass steady.

    It passes through `peak` to the published value or, where a fleet was sampled, follows that fleet's effort.
    """
    if fleet is None:
        knots = {stock.peak_year: peak, years[-1]: stock.f_fmsy}
    else:
        knots = (peak * fleet / fleet.max()).to_dict()
    return np.interp(years, [years[0], *knots], [1 - stock.start, *knots.values()])


def fish_to_depletion(stock: pd.Series, fleet: pd.Series | None, seed: int) -> Truth:
    """`stock` has r, k, first_year, start, peak_year, and the last year with its b_k and f_fmsy."""
    years = np.arange(stock.first_year, stock.year + 1)
    low, high = 0.0, MOST_PRESSURE
    for _ in range(HALVINGS):
        peak = (low + high) / 2
        truth = simulate_stock(
            stock.r,
            stock.k,
            _pressure(stock, years, peak, fleet),
            stream(seed, f"history of {stock.name}"),
            start=stock.start,
            taper=CMSY_TAPER,
            process_sd=PROCESS_SD,
            first_year=years[0],
        )
        low, high = (peak, high) if truth.b_k[-1] > stock.b_k else (low, peak)
    return truth
