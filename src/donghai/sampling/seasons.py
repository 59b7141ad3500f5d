"""Raise by month: judge how much of each year's fishing season was sampled, and correct for uneven sampling.

A register gives days a year, not a month, so a stratum's usual effort by month, w, is that of its most evenly sampled
years with the same closed season. With p a year's sampled effort by month, and s its gear's relative catch rate by
month, the year's CPUE is multiplied by Σ w s / Σ p s (indirect standardisation). Arrays have a column a month.
"""

import numpy as np
import pandas as pd

from donghai.core.arrays import Floats
from donghai.core.settings.port_samples import RaisingSettings
from donghai.core.years import spans
from donghai.data.samples.spelling import of_gear

STRATUM = ["year", "gear", "level"]  # `level` numbers a gear's power bands from the lowest
MONTHS = np.arange(1, 13)
LONGEST_CLOSURE = 4  # whole months; a longer gap must leave room for the register's days
MOST_DAYS_A_MONTH, IMPOSSIBLE_DAYS_A_MONTH = 25, 45  # the second allows for sampling error
FEWEST_TRIPS_A_YEAR, FEWEST_TRIPS_A_MONTH = 12, 5  # for a gear to show its own months, and a month its own catch rate
NEARLY_AS_EVEN = 0.8
MOST_CORRECTION = 4
SWEEPS = 50


def by_month(trips: pd.DataFrame, fleet: pd.DataFrame, settings: RaisingSettings) -> pd.DataFrame:
    """For each of the fleet's strata that has dated trips, the columns of `_of_gear`."""
    trips = trips.dropna(subset="catch").rename(columns={"calendar_month": "month"})
    trips = trips[trips.month.notna() & (trips.month.notna().groupby(trips.year).transform("mean") > 0.5)]
    cells = trips.assign(effort=trips.power * trips.days, trips=1).groupby([*STRATUM, "month"], observed=True)
    sums = cells[["catch", "effort", "trips"]].sum().unstack(fill_value=0)
    sums = sums.reindex(columns=pd.MultiIndex.from_product([["catch", "effort", "trips"], MONTHS]), fill_value=0)
    by_any_gear = sums.trips.groupby("year").sum() > 0
    days = (fleet.kw_days / fleet.total_power).set_axis(pd.MultiIndex.from_frame(fleet[STRATUM]))
    parts = [
        _of_gear(rows, by_any_gear, days.reindex(rows.index).fillna(0), of_gear(settings.closed_months, gear, None))
        for gear, rows in sums.groupby("gear", observed=True)
    ]
    columns = ["correction", "unseen", "lean", "covered", "closed", "closed_count", "gaps", "gap_share"]
    months = pd.concat(parts) if parts else pd.DataFrame(np.nan, sums.index, columns)
    if settings.days == "logbooks":  # every trip was recorded, so the samples are the fleet's own pattern
        months = months.assign(correction=1.0, lean=1.0)
    return months.reindex(days.index).set_axis(fleet.index).fillna({"correction": 1.0, "unseen": 0.0})


def _of_gear(
    sums: pd.DataFrame, by_any_gear: pd.DataFrame, days: pd.Series, stated: tuple[int, ...] | None
) -> pd.DataFrame:
    counts = sums.trips.groupby("year").sum()
    enough = counts.sum(axis="columns").to_numpy()[:, None] >= FEWEST_TRIPS_A_YEAR
    seen = np.where(enough, counts > 0, by_any_gear.loc[counts.index])
    closed = _closed_seasons(seen, days.mean()) if stated is None else np.isin(MONTHS, stated) & ~seen
    year = counts.index.get_indexer(sums.index.get_level_values("year"))
    seen, fished = seen[year], ~closed[year]

    rate = _relative_rates(sums.catch.to_numpy(), sums.effort.to_numpy(), counts.sum().to_numpy())
    sampled = _shares(sums.effort.to_numpy())
    closure = [spans(MONTHS[row]) for row in ~fished]
    usual = _usual_effort(sampled, [sums.index.get_level_values("level"), np.array(closure)])
    even = _shares((usual > 0) | (sampled > 0))
    possible = usual.max(axis=1) * days.to_numpy() <= IMPOSSIBLE_DAYS_A_MONTH
    usual = np.where(possible[:, None], usual, even)
    near_a_sample = seen | np.roll(seen, 1, axis=1) | np.roll(seen, -1, axis=1)
    columns = {
        "correction": np.clip(_ratio(usual @ rate, sampled @ rate), 1 / MOST_CORRECTION, MOST_CORRECTION),
        "unseen": 1 - _ratio((usual * seen) @ rate, usual @ rate),  # the share of catch in unsampled months
        "lean": _ratio(usual @ rate, even @ rate),  # against a fleet that fishes evenly
        "covered": (near_a_sample & fished).sum(axis=1) / fished.sum(axis=1),
        "closed": closure,
        "closed_count": (~fished).sum(axis=1),
        "gaps": [spans(MONTHS[row]) for row in fished & ~seen],
        "gap_share": (fished & ~seen).sum(axis=1) / fished.sum(axis=1),
    }
    return pd.DataFrame(columns, sums.index)


def _closed_seasons(seen: np.ndarray, days: float) -> np.ndarray:
    """The longest run of months that no year sampled, or one that two or more years up to the last did not."""
    never = _longest_run(seen.sum(axis=0) == 0)
    if never.sum() > LONGEST_CLOSURE and days > MOST_DAYS_A_MONTH * (~never).sum():
        never[:] = False
    since = [_longest_run(seen[min(year, len(seen) - 2) :].sum(axis=0) == 0) for year in range(len(seen))]
    return np.array([run if run.sum() <= LONGEST_CLOSURE else never for run in since])


def _longest_run(months: np.ndarray) -> np.ndarray:
    """It may go through the new year."""
    lengths = [np.argmin(np.roll(months, -first)) for first in range(12)]
    return (np.arange(12) - np.argmax(lengths)) % 12 < max(lengths)


def _relative_rates(catch: Floats, effort: Floats, trips: Floats) -> Floats:
    """s in catch = effort × a rate for each row × s, by iterative proportional fitting. Thin months are drawn to 1."""
    padding = np.maximum(FEWEST_TRIPS_A_MONTH - trips, 0) * catch.sum() / trips.sum()
    rate = np.ones(12)
    for _ in range(SWEEPS):
        expected = _ratio(catch.sum(axis=1), effort @ rate) @ effort
        rate = _ratio(catch.sum(axis=0) + padding, expected + padding)
    return rate


def _usual_effort(sampled: Floats, alike: list) -> Floats:
    """The mean of the most evenly sampled years that are `alike`."""
    evenness = pd.Series(1 / (sampled**2).sum(axis=1)).round(9)  # the effective number of months
    years = evenness.groupby(alike)
    usual = evenness >= np.maximum(years.transform("median"), NEARLY_AS_EVEN * years.transform("max"))
    return pd.DataFrame(sampled).where(usual, axis="index").groupby(alike).transform("mean").to_numpy()


def _shares(rows: np.ndarray) -> Floats:
    return rows / rows.sum(axis=1, keepdims=True)


def _ratio(above: Floats, below: Floats) -> Floats:
    """1 where nothing was caught to tell by."""
    return np.divide(above, below, out=np.ones(len(above)), where=below > 0)
