"""Fill the years without reported catch, by the declared rules alone."""

from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from donghai.core.errors import Log
from donghai.core.settings.catch_tables import FillSettings
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.catch.cells import Series


class _Value(NamedTuple):
    catch_t: float
    basis: str = "reported"
    note: str = ""


def catch_rows(
    stock: str, reported: Series, first_year: int | None, rules: FillSettings, whole: Series, whole_file: str, log: Log
) -> list[Row]:
    """A stock's series from `first_year`, or else from its first reported year. `whole` is the wider region's catch."""
    whole = {year: tonnes for year, tonnes in whole.items() if tonnes > 0}  # a zero there means not reported
    shares = {year: reported[year] / whole[year] for year in sorted(reported) if year in whole}
    series = {year: _Value(tonnes) for year, tonnes in reported.items()}
    if shares:
        series = _scaled(shares, whole, rules.share_years, whole_file) | series
    elif rules.scale_to:
        message = say("This file has none of the stock's reported years, so no year is scaled.")
        log.note(message, stock=stock, file=whole_file)
    series |= _interpolated(series, rules.interpolate)
    start = first_year or min(reported)
    series = {year: series[year] for year in sorted(series) if year >= start}
    _describe(stock, reported, whole, series, log)
    return [{"stock": stock, "year": year} | value._asdict() for year, value in series.items()]


def _scaled(shares: Series, whole: Series, nearest: int, file: str) -> dict[int, _Value]:
    years, known = list(shares), list(shares.values())
    scaled = {}
    for year, tonnes in whole.items():
        share = float(np.interp(year, years, known, left=fmean(known[:nearest]), right=fmean(known[-nearest:])))
        note = say("{share:.1%} of the {tonnes:,.0f} t in {file}.", share=share, tonnes=tonnes, file=file)
        scaled[year] = _Value(share * tonnes, "scaled", note)
    return scaled


def _interpolated(series: dict[int, _Value], longest: int) -> dict[int, _Value]:
    joined = {}
    for before, after in pairwise(sorted(series)):
        if 0 < after - before - 1 <= longest:
            note = say("On a straight line from {before} to {after}.", before=before, after=after)
            step = (series[after].catch_t - series[before].catch_t) / (after - before)
            for year in range(before + 1, after):
                joined[year] = _Value(series[before].catch_t + step * (year - before), "interpolated", note)
    return joined


def _describe(stock: str, reported: Series, whole: Series, series: dict[int, _Value], log: Log) -> None:
    if early := reported.keys() - series.keys():
        message = say("Catch in {years} lies before the stock's first year, and is left out.", years=spans(early))
        log.note(message, stock=stock)
    if scaled := [year for year, value in series.items() if value.basis == "scaled"]:
        message = say("Catch in {years} is not reported, but scaled from a wider region's.", years=spans(scaled))
        log.note(message, stock=stock)
    if over := [year for year in scaled if series[year].catch_t > whole[year]]:
        message = say(
            "Scaled catch in {years} exceeds the wider region's. Check the units and names.", years=spans(over)
        )
        log.warn(message, stock=stock)
    if joined := [year for year, value in series.items() if value.basis == "interpolated"]:
        log.note(say("Catch in {years} is not reported, but interpolated.", years=spans(joined)), stock=stock)
    if series and (gaps := set(range(min(series), max(series))) - series.keys()):
        message = say(
            "No catch is reported for {years}. Supply it, or declare a rule under `catch.fill`.", years=spans(gaps)
        )
        log.warn(message, stock=stock)
