"""One smooth course of log abundance from all of a stock's indices: a Gaussian process, seen through their noise."""

from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.stock import Index

FEWEST_VALUES = 3
SD, MEMORY_YEARS = 0.7, 5.0  # of log abundance, whose covariance is Matérn's of order 3/2
USUAL_NOISE, USUAL_NOISE_WEIGHT = 0.3, 4  # a short index takes its noise mostly from this SD
LEAST_NOISE = 0.1  # even a smooth index is not the stock


class Abundance(NamedTuple):
    log: Floats  # by year, about an arbitrary level
    covariance: Floats
    first_seen: int  # the position of the first year with a value


def smooth_abundance(indices: tuple[Index, ...], years: Ints) -> Abundance | None:
    """Over consecutive years that span the indices. Each index has its own catchability and noise."""
    if not (usable := [index for index in indices if len(index.years) >= FEWEST_VALUES]):
        return None
    precision, signal = np.zeros((len(years), len(years))), np.zeros(len(years))
    for index in usable:
        at, weights = index.years - years[0], 1 / _noise_variance(index)
        about_own_level = np.diag(weights) - np.outer(weights, weights) / weights.sum()
        precision[np.ix_(at, at)] += about_own_level
        signal[at] += about_own_level @ np.log(index.values)
    lag = np.abs(years[:, None] - years) / MEMORY_YEARS
    prior = SD**2 * (1 + lag) * np.exp(-lag)
    covariance = np.linalg.solve(np.eye(len(years)) + prior @ precision, prior)
    return Abundance(covariance @ signal, covariance, int(min(index.years[0] for index in usable) - years[0]))


def _noise_variance(index: Index) -> Floats:
    """From the jumps between successive values, or from a value's own CV if that is larger."""
    jumps = np.diff(np.log(index.values))
    variance = (jumps @ jumps / 2 + USUAL_NOISE_WEIGHT * USUAL_NOISE**2) / (len(jumps) + USUAL_NOISE_WEIGHT)
    return np.fmax(variance, np.log1p(index.cv**2)) + LEAST_NOISE**2
