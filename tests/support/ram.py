"""The assessed stocks of the RAM Legacy database, and the skill of a catch-only status on them."""

from typing import NamedTuple

import numpy as np
from support.production import by_stock, rows

from donghai.core.fit import QUANTILES
from donghai.methods.catch.calibrated.ridge import features, learn

# Each series is also cut short, to learn from more states of the same stock. Only whole series are scored.
YEARS_CUT = range(0, 21, 2)
FEWEST_YEARS = 15


class Assessed(NamedTuple):
    species: str
    resilience: str
    first_year: int
    tonnes: np.ndarray
    b_bmsy: np.ndarray
    msy: float


def assessed_stocks(shared):
    series, stocks = by_stock(rows(shared / "ram" / "series.csv")), []
    for stock in rows(shared / "ram" / "stocks.csv"):
        years = series[stock["stock"]]
        tonnes, b_bmsy = (np.array([row[name] or "nan" for row in years], float) for name in ("catch_t", "b_bmsy"))
        msy = float(stock["msy_t"]) if stock["msy_t"] and stock["msy_scale_odd"] == "0" else np.nan
        stocks.append(
            Assessed(stock["scientific_name"], stock["resilience"], int(years[0]["year"]), tonnes, b_bmsy, msy)
        )
    return stocks


def examples(stocks):
    """Features, B/Bmsy and species, for each stock in each of the years that it is learned from."""
    return [
        (features(stock.tonnes[:years], stock.resilience), stock.b_bmsy[years - 1], stock.species)
        for stock in stocks
        for years in (len(stock.tonnes) - cut for cut in YEARS_CUT)
        if years >= FEWEST_YEARS and stock.b_bmsy[years - 1] > 0
    ]


def learn_from(some):
    return learn(*map(list, zip(*some, strict=True)))


def cross_validate(stocks):
    """Stocks by (estimate, lower, upper), calibrated and constant, each learned afresh without the stock's species."""
    every, calibrated, constant = examples(stocks), {}, {}
    for species in {stock.species for stock in stocks}:
        calibrated[species] = learn_from([example for example in every if example[2] != species])
        constant[species] = np.quantile([stock.b_bmsy[-1] for stock in stocks if stock.species != species], QUANTILES)
    return (
        np.array([calibrated[stock.species].predict(features(stock.tonnes, stock.resilience)) for stock in stocks]),
        np.array([constant[stock.species] for stock in stocks]),
    )


def interval_scores(intervals, truth):
    """The width of each 95% interval, plus 40 times any miss, on the log scale. Lower is better."""
    _, lower, upper = np.log(intervals.T / truth)
    return upper - lower + 2 / 0.05 * (np.maximum(lower, 0) + np.maximum(-upper, 0))


def skill(intervals, truth):
    estimate, lower, upper = intervals.T
    return {
        "coverage": np.mean((lower <= truth) & (truth <= upper)),
        "score": interval_scores(intervals, truth).mean(),
        "error": np.median(np.abs(estimate / truth - 1)),
        "bias": np.median(estimate / truth - 1),
        "right_side": np.mean((estimate >= 1) == (truth >= 1)),
    }
