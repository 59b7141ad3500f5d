"""Learn the model from assessed stocks. Penalties, spreads and limits all come from errors on unseen species."""

from itertools import combinations_with_replacement
from statistics import correlation
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.methods.catch.calibrated.features import RESILIENCE_RANKS, Features
from donghai.methods.catch.calibrated.model import (
    LEVELS,
    Calibration,
    Learned,
    Range,
    Regression,
    Term,
    design,
    to_score,
)

CURVED = ("first_level", "mean_level", "last_level", "five_year_change", "roughness")
STRAIGHT = ("lowest_level_since_peak", "last_step", "years", "resilience", "index_level", "effort_level")
CENTRE = ["1", *CURVED, *STRAIGHT, *map("*".join, combinations_with_replacement(CURVED, 2))]
MANAGEMENT = ["management", "management*last_level"]  # a low catch may be a limit that is kept, or a collapse
TREND = ["1", "index_change"]  # only stocks with an index teach it, and they are too few for more terms
SPREAD = ["1", "first_level", "last_level", "roughness", "years", "resilience", "index_doubt"]

FOLDS = 10
PENALTIES = (0.003, 0.01, 0.03, 0.1)
PRODUCT_PENALTY = 10  # times that of a single feature
SPREAD_PENALTY, SPREAD_STEPS = 0.1, 20
ALLOWANCE = 1.05  # widens the errors, since one sample's own are too narrow for the next
LAG_YEARS, LEAST_CORRELATION = 5, 0.1


class Example(NamedTuple):
    """An assessed stock as it could have been seen in one year. A value that is not known is NaN."""

    species: str
    seen: Features
    assessed: dict[str, float]  # by quantity
    before: dict[str, float]  # B/Bmsy and F/Fmsy, `LAG_YEARS` earlier


def learn(examples: list[Example], source: str = "") -> Learned:
    seen, assessed, before = (
        _columns([getattr(example, part) for example in examples]) for part in ("seen", "assessed", "before")
    )
    folds = np.unique([example.species for example in examples], return_inverse=True)[1] % FOLDS
    without, with_management = (_calibration(seen, assessed, folds, terms) for terms in (CENTRE, CENTRE + MANAGEMENT))
    persistence = {
        name: _persistence(before[name], assessed[name], without.regressions[name].quantiles, seen["resilience"])
        for name in before
    }
    return Learned(source, without, with_management, persistence)


def _columns(rows: list[dict[str, float]]) -> dict[str, Floats]:
    return {name: np.array([row[name] for row in rows], float) for name in rows[0]}


def _calibration(seen: dict[str, Floats], assessed: dict[str, Floats], folds: Ints, terms: list[Term]) -> Calibration:
    summaries = np.nanmean, np.nanstd, np.nanmin, np.nanmax
    ranges = {name: Range(*(float(summary(values)) for summary in summaries)) for name, values in seen.items()}
    standardised = {name: ranges[name].standardise(values) for name, values in seen.items()}
    regressions, errors = {}, np.full((len(assessed), len(folds)), np.nan)
    for row, (quantity, values) in enumerate(assessed.items()):
        known = np.isfinite(values)
        among = {name: column[known] for name, column in standardised.items()}
        own_terms = TREND if quantity == "b_change" else terms
        regressions[quantity], errors[row, known] = _regression(among, np.log(values[known]), folds[known], own_terms)
    return Calibration(ranges, regressions, list(_correlation(errors)))


def _regression(seen: dict[str, Floats], logs: Floats, folds: Ints, terms: list[Term]) -> tuple[Regression, Floats]:
    """And the normal scores of its errors on unseen species."""
    x, spread_x, quantiles = design(seen, terms), design(seen, SPREAD), np.quantile(logs, LEVELS)
    weights = np.array([0 if term == "1" else PRODUCT_PENALTY if "*" in term else 1 for term in terms])
    weights = weights * (x != 0).mean(axis=0)  # or an index would be shrunk the more, the fewer stocks have one
    slopes, errors = _ridge(x, to_score(logs, quantiles), folds, weights)
    log_spread = _log_spread(spread_x, np.abs(errors))
    errors /= np.exp(spread_x @ log_spread)
    error_quantiles, middle = np.quantile(errors, LEVELS), np.median(errors)
    regression = Regression(
        quantiles,
        dict(zip(terms, slopes.tolist(), strict=True)),
        dict(zip(SPREAD, log_spread.tolist(), strict=True)),
        middle + ALLOWANCE * (error_quantiles - middle),
    )
    return regression, to_score(errors, error_quantiles)


def _ridge(x: Floats, y: Floats, folds: Ints, weights: Floats) -> tuple[Floats, Floats]:
    """The slopes under the penalty that does best on held-out folds, and its errors there."""
    squares, products = x.T @ x, x.T @ y
    penalties = np.multiply.outer(PENALTIES, np.diag(weights)) * len(y)
    errors = np.empty((len(PENALTIES), len(y)))
    for held in (folds == fold for fold in range(FOLDS)):
        out = x[held]
        errors[:, held] = (
            y[held] - np.linalg.solve(squares - out.T @ out + penalties, products - out.T @ y[held]) @ out.T
        )
    best = np.abs(errors).mean(axis=1).argmin()
    return np.linalg.solve(squares + penalties[best], products), errors[best]


def _log_spread(x: Floats, sizes: Floats) -> Floats:
    """A penalised gamma regression of the errors' sizes, with a log link, by Fisher scoring."""
    penalty = SPREAD_PENALTY * len(x) * np.diag([term != "1" for term in SPREAD])
    step, slopes = np.linalg.inv(x.T @ x + penalty), np.zeros(len(SPREAD))
    for _ in range(SPREAD_STEPS):
        slopes += step @ (x.T @ (sizes / np.exp(x @ slopes) - 1) - penalty @ slopes)
    return slopes


def _correlation(scores: Floats) -> Floats:
    """Each pair from the examples that have both."""
    known, filled = np.isfinite(scores).astype(float), np.nan_to_num(scores)
    squares = filled**2 @ known.T
    return filled @ filled.T / np.sqrt(squares * squares.T)


def _persistence(before: Floats, now: Floats, quantiles: Floats, ranks: Floats) -> dict[str, float]:
    scores = to_score(np.log([before, now]), quantiles)
    known = np.isfinite(scores).all(axis=0)
    groups = {name: known & (ranks == rank) for name, rank in RESILIENCE_RANKS.items()} | {"unknown": known}
    correlations = {name: correlation(*scores[:, among].tolist()) for name, among in groups.items()}
    return {name: float(max(one, LEAST_CORRELATION) ** (1 / LAG_YEARS)) for name, one in correlations.items()}
