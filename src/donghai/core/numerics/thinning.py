"""Thin many draws to a few that stand well for them all."""

import numpy as np

from donghai.core.arrays import Floats, Ints


def evenly_along(values: Floats, count: int) -> Ints:
    """The places of so many draws, at even quantiles of `values`, from the lowest."""
    return np.argsort(values)[((np.arange(count) + 0.5) / count * len(values)).astype(int)]
