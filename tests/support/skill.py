"""How well distributions of a ratio, such as B/Bmsy, foretell its assessed value."""

from typing import NamedTuple

import numpy as np

from donghai.core.quantities import LIKELY, VERY_LIKELY


class Forecast(NamedTuple):
    median: float
    lower: float
    upper: float
    lower_80: float
    upper_80: float
    below_one: float


NO_FORECAST = Forecast(*[np.nan] * len(Forecast._fields))


class Skill(NamedTuple):
    stocks: int
    holds_95: float
    holds_80: float
    error: float
    bias: float
    brier: float
    interval_score: float
    width: float  # upper over lower limit, at the median
    very_likely: tuple[int, int]  # statements of the side of 1 that were right, and made
    likely: tuple[int, int]


def forecast(draws):
    return Forecast(*np.quantile(draws, [0.5, 0.025, 0.975, 0.1, 0.9]), np.mean(draws < 1))


def interval_scores(lower, upper, truth):
    """The width of each 95% interval, plus 40 times any miss, on the log scale. Lower is better."""
    below, above = np.log(lower / truth), np.log(upper / truth)
    return above - below + 2 / 0.05 * (np.maximum(below, 0) + np.maximum(-above, 0))


def skill(forecasts, truth):
    """Of the stocks that have both a forecast and a truth."""
    table, truth = np.array(forecasts), np.asarray(truth)
    known = np.isfinite(truth) & np.isfinite(table[:, 0])
    said, truth = Forecast(*table[known].T), truth[known]
    sureness, right = np.maximum(said.below_one, 1 - said.below_one), (said.below_one > 0.5) == (truth < 1)
    very_likely = sureness >= VERY_LIKELY
    likely = (sureness >= LIKELY) & ~very_likely
    return Skill(
        len(truth),
        np.mean((said.lower <= truth) & (truth <= said.upper)),
        np.mean((said.lower_80 <= truth) & (truth <= said.upper_80)),
        np.median(np.abs(said.median / truth - 1)),
        np.median(said.median / truth - 1),
        np.mean((said.below_one - (truth < 1)) ** 2),
        interval_scores(said.lower, said.upper, truth).mean(),
        np.median(said.upper / said.lower),
        (right[very_likely].sum(), very_likely.sum()),
        (right[likely].sum(), likely.sum()),
    )
