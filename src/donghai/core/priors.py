"""Priors of the production models, each with its origin."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from donghai.core.arrays import Floats, Ints

BINS = 10  # in which a posterior is compared with its prior
BANDWIDTH = 3.0
_SD_PER_BANDWIDTH = 0.3706506  # puts the kernel's quartiles at a quarter of the bandwidth


@dataclass(frozen=True)
class Prior:
    lower: float
    upper: float
    origin: str
    year: int | None = None  # of a depletion window
    given: bool = False  # by the user or from other data, not by a rule on the catch
    estimated: bool = False  # from lengths

    def times(self, factor: float) -> Self:
        return replace(self, lower=factor * self.lower, upper=factor * self.upper)

    def holds(self, values: Floats | np.floating) -> Any:
        return (values >= self.lower) & (values <= self.upper)

    @property
    def middle(self) -> float:
        return (self.lower + self.upper) / 2

    @property
    def log_mean(self) -> float:
        """Of the lognormal that has this range two SDs either side of its median."""
        return math.log(self.lower * self.upper) / 2

    @property
    def log_sd(self) -> float:
        return math.log(self.upper / self.lower) / 4


@dataclass(frozen=True)
class Priors:
    """Ranges of r, k (tonnes) and each index's q, and the windows of B/k."""

    r: Prior
    k: Prior
    start: Prior
    mid: Prior
    end: Prior
    q: dict[str, Prior] = field(default_factory=dict)
    bandwidth: float = BANDWIDTH  # of the smoothing of catch, in years

    def windows(self, years: Ints) -> list[tuple[int, Prior]]:
        """The three priors on depletion with their positions, but for any from 0, which is not in use."""
        placed = (years[0], self.start), (self.mid.year or 0, self.mid), (self.end.year or years[-1], self.end)
        return [(int(year - years[0]), window) for year, window in placed if window.lower > 0]


def moved(shares_below: Floats) -> float:
    """1 less the overlap of prior and posterior, given the prior's distribution function at each posterior draw."""
    outside = (shares_below < 0) | (shares_below > 1)
    posterior = np.histogram(shares_below[~outside], BINS, (0, 1))[0] / len(shares_below)
    return float(1 - np.minimum(posterior, 1 / BINS).sum())


def smooth_catch(tonnes: Floats, bandwidth: float = BANDWIDTH) -> Floats:
    """The Gaussian kernel mean that drives CMSY and BSM, cut off at four SDs."""
    position = np.arange(len(tonnes))
    distance = np.abs(position[:, None] - position) / (_SD_PER_BANDWIDTH * bandwidth)
    weights = np.where(distance > 4, 0.0, np.exp(-(distance**2) / 2))
    return (weights * tonnes).sum(axis=1) / weights.sum(axis=1)
