"""Indicators from catch, as the Sea Around Us defines them. Y is a stock's catch, and TL its trophic level.

    mean trophic level            MTL = Σ Y TL / Σ Y
    fishing in balance            FiB = log10(Σ Y · 10^MTL), less its value in the base year
    primary production required   PPR = Σ Y/9 · 10^(TL - 1), in tonnes of carbon
    mean temperature of the catch MTC = Σ Y T / Σ Y

A trend can come just from stocks that enter the statistics, so each is also given for a fixed set of stocks.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.quantities import CATCH_CLASSES
from donghai.core.tables import Row, Tables
from donghai.core.text import say

TRANSFER = 10  # tonnes of prey for a tonne of predator
WET_PER_CARBON = 9
PREDATOR_LEVEL = 3.25  # the marine trophic index leaves out stocks below this
HIGH, LOW = 0.5, 0.1  # shares of the peak catch, which part the classes
LEAST_TONNES, LEAST_SPAN, LEAST_RUN = 1000, 10, 5  # of a series that gets a class
FEWEST_STOCKS = 2


class Landings(NamedTuple):
    """A stock's catch by year, and its traits, which are NaN where they are not given."""

    stock: str
    catch_t: dict[int, float]
    trophic_level: float
    local_level: float
    temperature: float


def landings(tables: Tables) -> Landings:
    stock = tables["stocks"][0]
    traits = np.array([stock[name] for name in ("trophic_level", "local_trophic_level", "preferred_temperature_c")])
    catch = {row["year"]: row["catch_t"] for row in tables["catch"] if row["catch_t"] is not None}
    return Landings(stock["stock"], catch, *traits.astype(float))


def indicator_tables(stocks: Sequence[Landings], base_year: int | None) -> Tables:
    stocks = [one for one in stocks if any(one.catch_t.values())]
    if len(stocks) < FEWEST_STOCKS:
        note = say("It needs the catch of at least two stocks.")
        return {"analyses": [{"analysis": name, "ran": False, "note": note} for name in ("indicators", "catch_status")]}
    years = np.arange(min(min(one.catch_t) for one in stocks), max(max(one.catch_t) for one in stocks) + 1)
    catch = np.array([[one.catch_t.get(year, np.nan) for one in stocks] for year in years.tolist()], float)
    unbroken = np.logical_and.accumulate(np.isfinite(catch)[::-1])[::-1]  # from each year to the last
    base, issues = _base(years, unbroken, base_year)
    level, local, temperature = (np.array(values) for values in list(zip(*stocks, strict=True))[2:])
    levels: dict[str, Floats] = {"": level}
    if np.isfinite(local).any():
        levels["_local"] = np.where(np.isnan(local), level, local)

    series = _class_series(catch)
    has_classes = bool(series)
    fixed = np.where(unbroken[base] & (years >= years[base])[:, None], catch, np.nan)
    for suffix, some in (("", catch), ("_fixed", fixed)):
        found = {"stocks": np.isfinite(some).sum(axis=1), "catch_t": np.nansum(some, axis=1)}
        found["mtc"] = _weighted_mean(some, temperature)
        for source, values in levels.items():
            found |= {name + source: column for name, column in trophic_indicators(some, values, base).items()}
        series |= {name + suffix: np.where(found["stocks"], column, np.nan) for name, column in found.items()}

    return {
        "indicators": [
            {"year": year, "indicator": name, "value": value}
            for name, values in series.items()
            for year, value in zip(years.tolist(), values.tolist(), strict=True)
            if np.isfinite(value)
        ],
        "analyses": list(_outcomes(bool(np.isfinite([level, local, temperature]).any()), has_classes)),
        "issues": issues,
    }


def _outcomes(has_traits: bool, has_classes: bool) -> Iterator[Row]:
    no_traits = say("It needs the column `trophic_level` or `preferred_temperature_c` in the stock sheet.")
    yield {"analysis": "indicators", "ran": has_traits, "note": "" if has_traits else no_traits}
    too_short = say("It needs catch series of at least ten years and 1,000 t.")
    yield {"analysis": "catch_status", "ran": has_classes, "note": "" if has_classes else too_short}


def _base(years: Ints, unbroken: Floats, wanted: int | None) -> tuple[int, list[Row]]:
    """The place of the base year."""
    counts = unbroken.sum(axis=1)
    if wanted in years[counts > 0].tolist():
        return years.tolist().index(wanted), []
    base = int(np.argmax(counts >= min(unbroken.shape[1] // 2 + 1, counts[-1])))
    message = say(
        "No stock has catch in every year from {wanted}, so the indicators' base year is {year}.",
        wanted=wanted,
        year=int(years[base]),
    )
    return base, [{"severity": "warning", "location": "ecosystem.base_year", "message": message}] if wanted else []


def _weighted_mean(catch: Floats, values: Floats) -> Floats:
    """Over the stocks that have a value; `catch` is years by stocks."""
    total = np.nansum(catch * np.isfinite(values), axis=1)
    return np.nansum(catch * values, axis=1) / np.where(total, total, np.nan)


def trophic_indicators(catch: Floats, levels: Floats, base: int) -> dict[str, Floats]:
    mtl = _weighted_mean(catch, levels)
    counted = np.where(np.isnan(mtl), np.nan, np.nansum(catch * np.isfinite(levels), axis=1))
    balance = np.log10(counted * TRANSFER**mtl)
    return {
        "mtl": mtl,
        "mti": _weighted_mean(catch, np.where(levels >= PREDATOR_LEVEL, levels, np.nan)),
        "fib": balance - balance[base],
        "ppr_tc": counted * _weighted_mean(catch, TRANSFER ** (levels - 1)) / WET_PER_CARBON,
    }


def catch_classes(catch: Floats) -> list[str]:
    """One stock's class in each year; none where its catch is NaN."""
    share, peak, place = catch / np.nanmax(catch), np.nanargmax(catch), np.arange(len(catch))
    peak_is_last = peak == place[np.isfinite(catch)][-1]
    has_collapsed = np.logical_or.accumulate((place > peak) & (share < LOW))
    rules = {
        "": np.isnan(share),
        "developing": peak_is_last | ((place < peak) & (share <= HIGH)),
        "exploited": share > HIGH,
        "rebuilding": (share > LOW) & has_collapsed,
        "overexploited": share > LOW,
    }
    return np.select(list(rules.values()), list(rules), "collapsed").tolist()


def _is_long_enough(catch: Floats) -> bool:
    fished = np.flatnonzero(catch > 0)
    longest_run = max(len(list(run)) for is_fished, run in groupby(catch > 0) if is_fished)
    span = fished[-1] - fished[0] + 1
    return bool(np.nansum(catch) >= LEAST_TONNES and span >= LEAST_SPAN and longest_run >= LEAST_RUN)


def _class_series(catch: Floats) -> dict[str, Floats]:
    """The number of stocks, and the catch, in each class."""
    kept = catch[:, [_is_long_enough(one) for one in catch.T]]
    if not kept.size:
        return {}
    classes = np.transpose([catch_classes(one) for one in kept.T])
    series = {f"stocks_{name}": (classes == name).sum(axis=1) for name in CATCH_CLASSES}
    return series | {f"catch_t_{name}": np.nansum(kept * (classes == name), axis=1) for name in CATCH_CLASSES}
