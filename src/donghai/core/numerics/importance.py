"""Importance sampling: proposals from Student's t, their weights, and draws of equal weight from those."""

import numpy as np

from donghai.core.arrays import Floats, Ints

FREEDOM = 6


def t_steps(count: int, size: int, rng: np.random.Generator) -> Floats:
    """Rows of a standard multivariate t."""
    return rng.standard_normal((count, size)) / np.sqrt(rng.chisquare(FREEDOM, (count, 1)) / FREEDOM)


def log_weights(steps: Floats, cost: Floats) -> Floats:
    """Of those steps, where `cost` is minus the log of the density that is wanted."""
    return (FREEDOM + steps.shape[1]) / 2 * np.log1p((steps**2).sum(axis=1) / FREEDOM) - cost


def normalised(logs: Floats) -> Floats:
    """Weights that add up to 1, from their logs."""
    weights = np.exp(logs - logs.max())
    return weights / weights.sum()


def effective_size(weights: Floats) -> float:
    return float(weights.sum() ** 2 / (weights @ weights)) if weights.any() else 0.0


def resample(weights: Floats, count: int, offset: float = 0.5) -> Ints:
    """The draws at even steps along the sum of the weights. `offset` is the first one's share of a step."""
    return np.searchsorted(weights.cumsum()[:-1], (np.arange(count) + offset) / count * weights.sum())
