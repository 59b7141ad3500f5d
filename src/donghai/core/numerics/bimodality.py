"""Whether draws fall into two separate groups, which a median and an interval would hide."""

import numpy as np

from donghai.core.arrays import Floats

LEAST_SHARE = 0.1  # of the draws, in each group
DEEPEST_SHARE = 0.5  # the density between the groups, over that of the lower peak
BINS = 200


def two_groups(draws: Floats) -> tuple[Floats, Floats] | None:
    """The draws below and above the deepest trough of their kernel density, if it is deep enough."""
    if not np.ptp(draws):
        return None
    counts, edges = np.histogram(draws, BINS)
    bandwidth = draws.std() * len(draws) ** -0.2  # Scott's rule
    density = np.exp(-0.5 * ((edges[1:, None] - edges[1:]) / bandwidth) ** 2) @ counts
    lower_peak = np.minimum(np.maximum.accumulate(density), np.maximum.accumulate(density[::-1])[::-1])
    below = counts.cumsum() / len(draws)
    depth = np.where(np.minimum(below, 1 - below) >= LEAST_SHARE, density / lower_peak, 1)
    cut = edges[depth.argmin() + 1]
    return (draws[draws <= cut], draws[draws > cut]) if depth.min() < DEEPEST_SHARE else None
