"""What the catch curve and cohort analysis share: pooled years as one cohort, and draws of growth and of M."""

from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import Issue
from donghai.core.fit import Interval, band_around
from donghai.core.stock import Lengths
from donghai.core.text import say
from donghai.core.years import spans
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths import GrowthErrors, compositions
from donghai.populations import life
from donghai.populations.mortality import natural_mortality

DRAWS = 1000


class Vitals(NamedTuple):
    """Columns of draws, whose first row has the values as given. M is NaN if it is not known."""

    linf: Floats
    k: Floats
    m: Floats

    def age(self, length: Floats) -> Floats:
        """The time to grow from zero to each length; NaN at or above L∞."""
        return -np.log(np.where(length < self.linf, 1 - length / self.linf, np.nan)) / self.k


def vitals(
    lengths: Lengths, settings: FitSettings, errors: GrowthErrors, rng: np.random.Generator
) -> tuple[Vitals, list[Issue]]:
    linf, k = (life.needed(settings.life, name) for name in ("linf_cm", "growth_k"))
    issues, m, m_error = compositions.against_linf(lengths, linf), np.nan, 0.0
    if mortality := natural_mortality(settings):
        m, m_error = mortality.median, mortality.log_sd
        issues += [*mortality.issues, *compositions.outside_range(settings, m / k)]
    factors = rng.lognormal(0, (errors.linf_error, errors.k_error, m_error), (1 + DRAWS, 3))
    factors[0] = 1
    return Vitals(*(factors * (linf, k, m)).T[..., None]), issues


def window(lengths: Lengths, last: int, years: int) -> np.ndarray:
    return (lengths.years > last - years) & (lengths.years <= last)


def pooling_note(lengths: Lengths, years: int) -> list[Issue]:
    pooled = lengths.years[window(lengths, lengths.years[-1], years)]
    return [Issue("info", say("The lengths of {years} are pooled.", years=spans(pooled)))] if len(pooled) > 1 else []


def with_limits(values: Floats) -> Interval:
    """The first value, with the limits of the draws that follow it."""
    if not np.isfinite(values[0]):
        return Interval(np.nan)
    return Interval(*band_around(values[0], values[np.isfinite(values)]).tolist())
