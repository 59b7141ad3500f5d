"""The probability of each class of status, from a fit's draws or else from its interval."""

from statistics import NormalDist

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.fit import Z_95, Fit
from donghai.core.quantities import STATUS_BOUNDS

SMALLEST = 1e-6


def from_interval(estimate: Floats, lower: Floats, upper: Floats, z: Floats) -> Floats:
    """Values at the normal scores `z` of a lognormal whose two halves meet the two 95% intervals."""
    limit = np.maximum(np.where(z < 0, lower, upper), SMALLEST)
    centre = np.maximum(estimate, SMALLEST)
    return centre * (limit / centre) ** (np.abs(z) / Z_95)


def b_bmsy_band(fit: Fit) -> tuple[list[int], Floats]:
    """The years for which a fit gives B/Bmsy, and the estimate and limits in each."""
    if "b_bmsy" in fit.trajectories:
        known = np.isfinite(fit.trajectories["b_bmsy"][0])
        return fit.years[known].tolist(), fit.trajectories["b_bmsy"][:, known]
    return [int(fit.years[-1])], np.array(fit.estimates["b_bmsy"])[:, None]


def class_probabilities(fit: Fit) -> dict[int, dict[str, float]]:
    """By year and class. A year whose estimate has no interval is left out, not called certain."""
    if fit.draws:
        years, draws = fit.years.tolist(), fit.draws.b_bmsy
    elif "b_bmsy" in fit.samples:
        years, draws = [int(fit.years[-1])], fit.samples["b_bmsy"][:, None]
    else:
        years, (estimate, lower, upper) = b_bmsy_band(fit)
        scores = np.array([NormalDist().inv_cdf((i + 0.5) / 1000) for i in range(1000)])
        draws = from_interval(estimate, np.where(lower < upper, lower, np.nan), upper, scores[:, None])
    below = np.array([(draws < bound).mean(axis=0) for bound in STATUS_BOUNDS.values()])
    shares = np.diff(below, axis=0, prepend=0)
    return {
        year: dict(zip(STATUS_BOUNDS, shares[:, t].tolist(), strict=True))
        for t, year in enumerate(years)
        if not np.isnan(draws[:, t]).any()
    }
