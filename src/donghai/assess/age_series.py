"""The data at age as the methods see them: cut to the chosen years and surveys, with the assumed M and catch."""

from dataclasses import replace

import numpy as np

from donghai.assess.series import chosen_years
from donghai.core.ages import Ages, Fleet
from donghai.core.errors import Log
from donghai.core.settings.common import CommonSettings
from donghai.core.text import say
from donghai.populations.mortality import natural_mortality


def prepare_ages(ages: Ages, settings: CommonSettings, log: Log) -> Ages | None:
    series = settings.series
    ages = ages.within(*chosen_years(series))
    if not len(ages.catch_years):
        log.warn(say("There is no catch at age in the chosen years."))
        return None
    bias = series.catch_factor * (1 + series.catch_trend / 100) ** (ages.years - ages.catch_years[-1])

    def true(fleet: Fleet) -> Fleet:
        return replace(fleet, numbers=fleet.numbers * bias[:, None], total=fleet.total * bias)

    return replace(
        ages,
        fisheries=tuple(map(true, ages.fisheries)),
        discards=tuple(map(true, ages.discards)),
        surveys=tuple(survey for survey in ages.surveys if survey.name not in settings.at_age.without),
        m=np.broadcast_to(_mortality(ages, settings, log), ages.m.shape) * settings.at_age.m_factor,
    )


def _mortality(ages: Ages, settings: CommonSettings, log: Log) -> np.ndarray:
    if given := settings.at_age.m:
        return np.array(given if len(given) in (1, len(ages.ages)) else np.nan)
    if np.isnan(ages.m).all() and (estimate := natural_mortality(settings)):
        log.note(
            say("The data at age have no M, so {m:.3g} from the life history serves at all ages.", m=estimate.median)
        )
        return np.array(estimate.median)
    return ages.m
