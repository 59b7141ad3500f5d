"""A fishing fleet of known catch and effort, and the samples that ports and surveys would take.

A trip's expected catch is its power times its days, times its stratum's catch rate, its vessel's skill, its month's
factor and the stock's catch per unit of such effort. Catches are compound Poisson-gamma, so poor trips are often zero.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from donghai.core.arrays import Floats, Ints
from donghai.core.numerics.streams import stream

SKILL_SD = 0.3  # of a vessel's log catch rate
OPEN_MONTHS = np.array([1, 2, 3, 4, 5, 9, 10, 11, 12])
SEASON = 1 + 0.3 * np.cos((OPEN_MONTHS - 10) * np.pi / 6)
SHOALS = 3.0  # met on a trip or haul of average catch; fewer give more zeros
PORTS = 6
FEWEST_SAMPLED = 2  # vessels in a stratum
DEPTH_RANGE_M, DEPTH_SD_M = (20, 120), 35
SWEPT_KM2 = 0.07
MOVING_OFFSHORE = (1999, 2019)  # the years over which the stations move
SURVEY_YEAR_SD = 0.1  # of a survey's log catchability


def patchy(mean: Floats, rng: np.random.Generator) -> Floats:
    """Tweedie draws, of power 1.5."""
    shoals = SHOALS * np.sqrt(mean / mean.mean())
    return rng.gamma(rng.poisson(shoals), mean / shoals)


@dataclass(frozen=True)
class Fleet:
    """A row a vessel and year: its stratum's columns, and `year`, `vessel`, `port`, `power` and `skill`."""

    vessels: pd.DataFrame

    @classmethod
    def launch(cls, strata: pd.DataFrame, years: Ints, seed: int) -> Self:
        """`strata` has gear, lower_kw, upper_kw, first_vessels, last_vessels, days, trip_days and rates by stock."""
        rng = stream(seed, "fleet")
        sizes = np.linspace(strata.first_vessels, strata.last_vessels, len(years)).round().astype(int)
        pool = strata.reset_index(drop=True).rename_axis("stratum").reset_index()
        pool = pool.loc[pool.index.repeat(sizes.max(axis=0))].reset_index(drop=True)
        pool = pool.assign(
            vessel=[f"SIM{number:05d}" for number in pool.index],
            port=[f"Simulated port {number + 1}" for number in rng.integers(PORTS, size=len(pool))],
            power=rng.integers(pool.lower_kw.astype(int), pool.upper_kw.astype(int), endpoint=True),
            skill=rng.lognormal(0, SKILL_SD, len(pool)),
        )
        seniority = pool.groupby("stratum").cumcount()
        afloat = [pool[seniority < size[pool.stratum]].assign(year=y) for y, size in zip(years, sizes, strict=True)]
        return cls(pd.concat(afloat))

    def register(self) -> pd.DataFrame:
        strata = self.vessels.groupby(["year", "stratum", "gear"])
        totals = strata.agg(vessels=("power", "size"), total_power=("power", "sum"), days=("days", "first"))
        return totals.reset_index().drop(columns="stratum")

    def pressure(self, stock: str) -> pd.Series:
        """By year, the effort that the stock feels: its F is in proportion."""
        fleet = self.vessels
        return (fleet.power * fleet.days * fleet.skill * fleet[stock]).groupby(fleet.year.to_numpy()).sum()

    def sample(self, catch_t: dict[str, pd.Series], share: float, seed: int) -> pd.DataFrame:
        """Every trip of a random panel of vessels in each stratum, with a column of kg for each stock.

        `catch_t` is the whole fleet's catch by year.
        """
        rng = stream(seed, "trips")
        lots = rng.random(self.vessels.index.max() + 1)[self.vessels.index]
        strata = self.vessels.assign(lot=lots).groupby(["year", "stratum"]).lot
        wanted = np.maximum((share * strata.transform("size")).round(), FEWEST_SAMPLED)
        panel = self.vessels[(strata.rank() <= wanted).to_numpy()]
        trips = panel.iloc[np.repeat(np.arange(len(panel)), rng.poisson(panel.days / panel.trip_days))]
        trips = trips.reset_index(drop=True).assign(days=lambda trip: 1 + rng.poisson(trip.trip_days - 1))
        month = rng.integers(len(OPEN_MONTHS), size=len(trips))
        days = {"year": trips.year, "month": OPEN_MONTHS[month], "day": rng.integers(1, 29, len(trips))}
        effort = trips.power * trips.days * trips.skill * SEASON[month] / SEASON.mean()
        catches = {}
        for stock, tonnes in catch_t.items():
            mean = effort * trips[stock] * trips.year.map(1000 * tonnes / self.pressure(stock))
            catches[stock] = patchy(mean.to_numpy(), stream(seed, f"landings of {stock}"))
        trips = trips[["port", "vessel", "gear", "power", "days"]].assign(**catches)
        trips.insert(0, "date", pd.to_datetime(days))
        return trips.sort_values("date", kind="stable", ignore_index=True)


def survey(density: dict[str, pd.Series], depth_m: dict[str, float], per_year: int, seed: int) -> pd.DataFrame:
    """Research hauls, with a column of kg for each stock: empty in the years before it was recorded.

    `density` is kg/km² by year at the stock's best depth.
    """
    cruises = []
    for year in sorted({year for series in density.values() for year in series.index}):
        rng, offshore = stream(seed, f"stations of {year}"), np.interp(year, MOVING_OFFSHORE, (0, 1))
        depth = np.interp(rng.beta(2 + offshore, 3 - offshore, per_year), (0, 1), DEPTH_RANGE_M).round()
        swept = (SWEPT_KM2 * rng.lognormal(0, 0.15, per_year)).round(4)
        cruises.append(pd.DataFrame({"year": year, "depth_m": depth.astype(int), "swept_km2": swept}))
    hauls = pd.concat(cruises, ignore_index=True)
    for stock, series in density.items():
        rng = stream(seed, f"hauls of {stock}")
        seen = hauls.year.map(series * rng.lognormal(0, SURVEY_YEAR_SD, len(series)))
        mean = (seen * hauls.swept_km2 * np.exp(-0.5 * ((hauls.depth_m - depth_m[stock]) / DEPTH_SD_M) ** 2)).dropna()
        hauls[stock] = pd.Series(patchy(mean.to_numpy(), rng), mean.index)
    return hauls
