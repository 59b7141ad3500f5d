"""The Kobe II matrix, and the time to rebuild."""

import numpy as np

from donghai.advice.advice_settings import AdviceSettings
from donghai.advice.projection import project
from donghai.core.fit import Interval
from donghai.core.population import Population
from donghai.core.stock import Catch
from donghai.core.tables import Row, Tables

REBUILDING_HORIZON = 50
ROUNDING = 1e-9  # fishing at exactly Fmsy is not overfishing


def outlook(population: Population, catch: Catch, settings: AdviceSettings, seed: int, unit: float = 0) -> Tables:
    """`unit` is that of the levels of catch, if it is not the last catch."""
    last_catch, first = float(catch.tonnes[-1]), int(catch.years[-1]) + 1
    unit = unit or last_catch or float(catch.tonnes.mean())
    policies = [("catch", level * unit, {"catch_t": level * unit}) for level in dict.fromkeys(settings.catch_levels)]
    policies += [("f", level, {"f_fmsy": level}) for level in dict.fromkeys(settings.f_levels)]
    tables: Tables = {"projections": [], "rebuilding": []}
    for policy, level, fishing in policies:
        future = project(population, last_catch, REBUILDING_HORIZON, seed, **fishing)
        enough, gentle = future.b_bmsy >= 1, future.f_fmsy <= 1 + ROUNDING
        label = {"policy": policy, "level": level}
        for t in range(settings.years):
            row = dict(zip(("b_bmsy", "lower", "upper"), Interval.of(future.b_bmsy[:, t]), strict=True))
            row |= {"year": first + t, "catch_t": np.median(future.catch_t[:, t])}
            row |= {"p_biomass": enough[:, t].mean(), "p_fishing": gentle[:, t].mean()}
            tables["projections"].append(label | row | {"p_green": (enough & gentle)[:, t].mean()})
        # From then on: a stock that only passes Bmsy on its way down has not been rebuilt.
        lasting = np.minimum.accumulate(enough.mean(axis=0)[::-1])[::-1]
        rebuilt = np.flatnonzero(lasting >= settings.rebuild_chance).tolist()
        tables["rebuilding"].append(label | ({"year": first + rebuilt[0], "years": rebuilt[0]} if rebuilt else {}))
    return tables


def most_cautious(one: Tables, other: Tables) -> Tables:
    """Of two outlooks under the same policies: the lower of each figure, and the later rebuilding."""

    def lower(row: Row, rival: Row) -> Row:
        return {name: min(value, rival[name]) for name, value in row.items()}

    def later(*rows: Row) -> Row:
        return max(rows, key=lambda row: row.get("year", np.inf))

    return {
        "projections": list(map(lower, one["projections"], other["projections"])),
        "rebuilding": list(map(later, one["rebuilding"], other["rebuilding"])),
    }
