"""Fcube (Ulrich et al. 2011): what several fleets would catch next year, when each stock has a catch limit.

A fleet's part of a limit is its share of the landings, and its catch is proportional to its effort. So the effort that
uses up a part is E(fleet, stock) = part / catch at today's effort. A scenario says which E the fleet stops at.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.tables import Row, Tables

POOLED_YEARS = 3


class Landed(NamedTuple):
    """A stock that has both port samples and a catch limit."""

    stock: str
    shares: dict[str, float]  # of its landings, by fleet
    catch_t: float  # next year, at today's effort
    limit_t: float


class Scenario(NamedTuple):
    effort: Floats  # of each fleet, in units of today's
    stopped_by: list[str]  # the stock whose part each fleet uses up, if any


@dataclass(frozen=True)
class Fleets:
    """Each array is fleets by stocks."""

    stocks: list[str]
    catch: Floats  # at today's effort
    quota: Floats

    def scenarios(self, not_binding: Collection[str] = (), prices: Floats | None = None) -> dict[str, Scenario]:
        caught, today = self.catch > 0, np.ones(len(self.catch))
        effort = self.quota / np.where(caught, self.catch, 1)
        counted = caught & [stock not in not_binding for stock in self.stocks]

        def stopping_at(places: Ints, limiting: np.ndarray) -> Scenario:
            """A fleet that this stock does not limit keeps today's effort."""
            at = np.arange(len(places)), places
            names = [self.stocks[place] if yes else "" for place, yes in zip(places, limiting[at], strict=True)]
            return Scenario(np.where(limiting[at], effort[at], 1), names)

        found = {
            "sq_E": Scenario(today, [""] * len(today)),
            "min": stopping_at(np.where(counted, effort, np.inf).argmin(axis=1), counted),
            "max": stopping_at(np.where(counted, effort, -np.inf).argmax(axis=1), counted),
        }
        if prices is not None:
            found["val"] = found["sq_E"]._replace(effort=np.average(effort, axis=1, weights=self.catch * prices))
        for place, stock in enumerate(self.stocks):
            found[f"stock:{stock}"] = stopping_at(np.full(len(today), place), caught)
        return found


def landing_shares(raised: list[Row], totals: list[Row]) -> dict[str, float]:
    """By gear, over the last years in which the whole fleet was raised. Its power bands are its métiers."""
    years = sorted(row["year"] for row in totals if row["complete"])[-POOLED_YEARS:]
    landed: dict[str, float] = {}
    for row in raised:
        if row["year"] in years and row["catch_t"]:
            landed[row["gear"]] = landed.get(row["gear"], 0) + row["catch_t"]
    return {gear: tonnes / sum(landed.values()) for gear, tonnes in landed.items()}


def fcube_tables(landed: list[Landed], not_binding: Collection[str], prices: Mapping[str, float]) -> Tables:
    names, stocks = sorted({fleet for one in landed for fleet in one.shares}), [one.stock for one in landed]
    shares = np.array([[one.shares.get(fleet, 0) for one in landed] for fleet in names])
    fleets = Fleets(stocks, shares * [one.catch_t for one in landed], shares * [one.limit_t for one in landed])
    priced = np.array([prices[stock] for stock in stocks]) if prices.keys() >= set(stocks) else None
    scenarios = fleets.scenarios(not_binding, priced)
    return {
        "fleet_efforts": [
            {"scenario": name, "fleet": fleet, "effort": effort, "stopped_by": stock}
            for name, scenario in scenarios.items()
            for fleet, effort, stock in zip(names, *scenario, strict=True)
        ],
        "fleet_catches": [row for name, one in scenarios.items() for row in _catch_rows(name, one, fleets)],
    }


def _catch_rows(name: str, scenario: Scenario, fleets: Fleets) -> Iterator[Row]:
    catches, limits = scenario.effort @ fleets.catch, fleets.quota.sum(axis=0)
    for stock, catch, limit in zip(fleets.stocks, catches, limits, strict=True):
        excess = 0 if np.isclose(catch, limit, rtol=1e-9) else catch - limit
        yield {"scenario": name, "stock": stock, "catch_t": catch, "limit_t": limit, "excess_t": excess}
