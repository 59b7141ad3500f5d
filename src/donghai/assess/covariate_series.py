"""A covariate as the methods see it: lagged, and with a value for every year of the catch."""

import numpy as np

from donghai.core.arrays import Ints
from donghai.core.errors import Log
from donghai.core.productivity import Productivity
from donghai.core.settings.productivity_settings import ProductivitySettings
from donghai.core.stock import Covariate
from donghai.core.text import say
from donghai.core.years import spans

RECENT_YEARS = 5
LEAST_COVERED = 0.5  # of the years of the fit
LEAST_LOG_FACTOR = 0.01


def prepare_productivity(
    covariates: tuple[Covariate, ...], years: Ints, settings: ProductivitySettings, log: Log
) -> Productivity | None:
    if not (covariate := next((one for one in covariates if one.name == settings.covariate), None)):
        return None
    name, known = covariate.name, covariate.years + settings.lag
    missing = years[~np.isin(years, known)].tolist()
    if len(missing) > (1 - LEAST_COVERED) * len(years):
        log.warn(
            say(
                "The covariate {name} is left out, as it lacks most years of the catch: {years}. Add them, or set "
                "series.first_year or series.last_year.",
                name=name,
                years=spans(missing),
            )
        )
        return None
    if missing:
        log.warn(
            say(
                "The covariate {name} has no value for {years}. The mean of its five nearest years stands in.",
                name=name,
                years=spans(missing),
            )
        )
    nearest = covariate.values[np.abs(years[:, None] - known).argsort(axis=1, kind="stable")]
    values = np.where(np.isin(years, known), nearest[:, 0], nearest[:, :RECENT_YEARS].mean(axis=1))
    if settings.effect is None and settings.effect_sd * values.std() < LEAST_LOG_FACTOR:
        log.warn(
            say(
                "The covariate {name} varies so little that its prior allows almost no effect. Check "
                "productivity.effect_sd against its unit.",
                name=name,
            )
        )

    referred, at_reference = years[-RECENT_YEARS:], values[-RECENT_YEARS:]
    if settings.reference_years:
        chosen = (known >= settings.reference_years[0]) & (known <= settings.reference_years[1])
        if not chosen.any():  # only a scenario's settings get this far unchecked
            return None
        referred, at_reference = known[chosen], covariate.values[chosen]
    prior = (0.0, settings.effect_sd) if settings.effect is None else (settings.effect, 0.0)
    reference = (int(referred[0]), int(referred[-1])), float(at_reference.mean())
    return Productivity(name, years, values, tuple(missing), *reference, *prior)
