"""The errors of the data, as a fit's residuals show them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from donghai.core.ages import Fleet
from donghai.core.arrays import Floats
from donghai.methods.ages.scaa.likelihood import Likelihood, State
from donghai.methods.ages.scaa.specification import Gear

FEWEST_YEARS = 5
LEAST_LOG_SD, SAMPLE_SIZES = 0.15, (2.0, 500.0)


class Scatter(NamedTuple):
    """A gear's residuals, as a multiple of the SD that the fit assumed. It is 1 where too few years show it."""

    totals: float
    mean_age: float  # Francis (2011), method TA1.8


def scatter(likelihood: Likelihood, state: State, gear: int) -> Scatter:
    seen, aged = likelihood.weights[gear] > 0, likelihood.sample_size[gear] > 0
    gaps = likelihood.log_totals[gear, seen] - np.log(state.totals[gear, seen] + likelihood.added[gear])
    totals = gaps * np.sqrt(likelihood.weights[gear, seen]) / likelihood.log_sd[gear, seen]
    observed, expected, ages = likelihood.shares[gear, aged], state.shares[gear, aged], np.arange(state.z.shape[1])
    variance = expected @ ages**2 - (expected @ ages) ** 2
    spread = variance > 1e-9
    mean_age = ((observed - expected) @ ages)[spread] / np.sqrt(
        variance[spread] / likelihood.sample_size[gear, aged][spread]
    )
    return Scatter(_sd(totals), _sd(mean_age))


def unstated(gear: Gear, fleet: Fleet) -> tuple[bool, bool]:
    """Whether the data leave open an index's CV, and the sample sizes."""
    return not (gear.kills or np.isfinite(fleet.cv).any()), fleet.has_ages and not np.isfinite(fleet.sample_size).any()


def reweighted(gear: Gear, fleet: Fleet, found: Scatter) -> Gear:
    no_cv, no_sample_size = unstated(gear, fleet)
    if no_cv:
        gear = replace(gear, log_sd=np.maximum(gear.log_sd * found.totals, LEAST_LOG_SD))
    if no_sample_size:
        gear = replace(gear, sample_size=np.clip(gear.sample_size / max(found.mean_age, 1e-3) ** 2, *SAMPLE_SIZES))
    return gear


def _sd(residuals: Floats) -> float:
    return float(np.sqrt((residuals**2).sum() / (len(residuals) - 1))) if len(residuals) >= FEWEST_YEARS else 1.0
