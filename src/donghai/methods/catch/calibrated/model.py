"""The learned model: a Gaussian copula regression.

A quantity's log is turned into its normal score z among assessed stocks. Then

    z = centre(features) + spread(features) * error

The centre is a ridge regression, and the log of the spread is linear. The errors have the distribution, and the
correlation between quantities, that they had on species which the regression had not seen.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike
from pydantic import TypeAdapter

from donghai.core.arrays import Floats
from donghai.methods.catch.calibrated.features import Features

LEARNED = Path(__file__).with_name("learned.json")
LEVELS = (0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99)
SCORES = np.array([NormalDist().inv_cdf(level) for level in LEVELS])
REACH = 3.0  # in SDs: a feature's effect levels off here, so that an odd stock gets no wild answer
MARGIN = 0.1  # in SDs: a feature this little beyond those learned from is not worth a warning

Term = str  # a feature's name, a product such as "first_level*roughness", or "1"


def to_score(values: ArrayLike, quantiles: Floats) -> Floats:
    """Normal scores, in the distribution that has these quantiles at `LEVELS`."""
    return _broken_line(np.asarray(values), quantiles, SCORES)


def from_score(scores: ArrayLike, quantiles: Floats) -> Floats:
    return _broken_line(np.asarray(scores), SCORES, quantiles)


def _broken_line(x: Floats, xs: Floats, ys: Floats) -> Floats:
    """Through the points, and straight on beyond both ends."""
    piece = np.searchsorted(xs[1:-1], x)
    return ys[piece] + (x - xs[piece]) * (np.diff(ys) / np.diff(xs))[piece]


@dataclass(frozen=True)
class Range:
    """Of a feature, among the stocks learned from."""

    mean: float
    sd: float
    lowest: float
    highest: float

    def standardise(self, values: ArrayLike) -> Floats:
        """A value that is not known counts as the mean."""
        within = np.clip(values, self.lowest, self.highest)
        return np.nan_to_num(REACH * np.tanh((within - self.mean) / self.sd / REACH))

    def excludes(self, value: float) -> bool:
        return value < self.lowest - MARGIN * self.sd or value > self.highest + MARGIN * self.sd


def design(standardised: dict[str, Floats], terms: list[Term]) -> Floats:
    """The value of each term, along the last axis."""
    columns = standardised | {"1": np.ones_like(next(iter(standardised.values())))}
    return np.stack([np.prod([columns[name] for name in term.split("*")], axis=0) for term in terms], axis=-1)


@dataclass(frozen=True)
class Regression:
    """Of one quantity."""

    quantiles: Floats  # of its log, among assessed stocks
    centre: dict[Term, float]
    log_spread: dict[Term, float]
    error_quantiles: Floats

    def values(self, standardised: dict[str, Floats], error_scores: Floats) -> Floats:
        centre, log_spread = (
            design(standardised, list(slopes)) @ list(slopes.values()) for slopes in (self.centre, self.log_spread)
        )
        scores = centre + np.exp(log_spread) * from_score(error_scores, self.error_quantiles)
        return np.exp(from_score(scores, self.quantiles))


@dataclass(frozen=True)
class Calibration:
    ranges: dict[str, Range]
    regressions: dict[str, Regression]  # by quantity; MSY is in units of the peak catch
    correlation: list[Floats]  # of their errors' scores

    def draw(self, seen: Features, size: int, rng: np.random.Generator) -> dict[str, Floats]:
        standardised = {name: one.standardise(seen[name]) for name, one in self.ranges.items()}
        errors = np.linalg.cholesky(self.correlation) @ rng.standard_normal((len(self.regressions), size))
        return {
            quantity: regression.values(standardised, scores)
            for (quantity, regression), scores in zip(self.regressions.items(), errors, strict=True)
        }

    def beyond(self, seen: Features) -> set[str]:
        return {name for name, one in self.ranges.items() if one.excludes(seen[name])}


@dataclass(frozen=True)
class Learned:
    """All that scripts/calibrate stores."""

    source: str
    without_management: Calibration
    with_management: Calibration
    persistence: dict[str, dict[str, float]]  # a score's correlation with the year before's, by quantity and resilience

    def calibration(self, seen: Features) -> Calibration:
        return self.without_management if np.isnan(seen["management"]) else self.with_management


@cache
def shipped() -> Learned:
    return TypeAdapter(Learned).validate_json(LEARNED.read_bytes())
