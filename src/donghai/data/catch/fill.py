"""Fill the years without reported catch, by the declared rules alone."""

from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

import numpy as np

from donghai.core.settings.catch import FillSettings
from donghai.core.text import say


@dataclass(frozen=True)
class Value:
    tonnes: float
    basis: str = "reported"
    note: str = ""


def filled(
    reported: dict[int, float], whole: dict[int, float], first_year: int | None, rules: FillSettings, whole_file: str
) -> dict[int, Value]:
    """A stock's series from `first_year`, or else from its first reported year. `whole` is the wider region's catch."""
    series = {year: Value(tonnes) for year, tonnes in reported.items()}
    series |= _scaled(reported, whole, rules.share_years, whole_file)
    series |= _interpolated(series, rules.interpolate)
    start = first_year or min(reported)
    return {year: series[year] for year in sorted(series) if year >= start}


def _scaled(reported: dict[int, float], whole: dict[int, float], nearest: int, file: str) -> dict[int, Value]:
    whole = {year: tonnes for year, tonnes in whole.items() if tonnes > 0}  # a zero there means not reported
    known = sorted(reported.keys() & whole.keys())
    if not known:
        return {}
    shares = [reported[year] / whole[year] for year in known]
    scaled = {}
    for year in whole.keys() - reported.keys():
        share = float(np.interp(year, known, shares, left=fmean(shares[:nearest]), right=fmean(shares[-nearest:])))
        note = say("{share:.1%} of the {tonnes:,.0f} t in {file}.", share=share, tonnes=whole[year], file=file)
        scaled[year] = Value(share * whole[year], "scaled", note)
    return scaled


def _interpolated(series: dict[int, Value], longest: int) -> dict[int, Value]:
    joined = {}
    for before, after in pairwise(sorted(series)):
        if 0 < after - before - 1 <= longest:
            note = say("On a straight line from {before} to {after}.", before=before, after=after)
            step = (series[after].tonnes - series[before].tonnes) / (after - before)
            for year in range(before + 1, after):
                joined[year] = Value(series[before].tonnes + step * (year - before), "interpolated", note)
    return joined
