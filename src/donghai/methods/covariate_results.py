"""What every method with a covariate reports of it."""

from statistics import NormalDist

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.fit import Interval
from donghai.core.priors import moved
from donghai.core.productivity import Productivity
from donghai.core.stock import StockData
from donghai.core.tables import Tables

EFFECT = "productivity.effect"


def effect_axes(data: StockData) -> dict[str, list]:
    """The scenario with no effect."""
    return {EFFECT: [0.0]} if data.productivity else {}


def covariate_tables(productivity: Productivity, effect: Floats, msy: list[Interval]) -> Tables:
    """From draws of θ, and MSY by year."""
    (first, last), values = productivity.reference_years, productivity.values
    row = {"covariate": productivity.covariate, "fixed": not productivity.effect_sd, "effect": productivity.effect}
    row |= {"first_year": first, "last_year": last, "reference_value": productivity.reference_value}
    row |= {"mean_value": values.mean(), "factor": np.median(productivity.at_reference(effect))}
    if np.ptp(values):
        row["trend_correlation"] = np.corrcoef(productivity.years, values)[0, 1]
    if productivity.effect_sd:
        prior = NormalDist(productivity.effect, productivity.effect_sd)
        row |= dict(zip(("effect", "lower", "upper"), Interval.of(effect), strict=True))
        row |= {"prior_sd": prior.stdev, "moved": moved(np.array([prior.cdf(draw) for draw in effect]))}
    by_year = [
        {"year": year, "value": value, "filled": year in productivity.filled}
        | dict(zip(("msy", "lower", "upper"), interval, strict=True))
        for year, value, interval in zip(productivity.years.tolist(), values, msy, strict=True)
    ]
    return {"covariate_effects": [row], "productivity": by_year}
