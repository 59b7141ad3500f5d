"""From a stock's data and settings to the problem that is solved."""

from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Log
from donghai.core.stock import StockData
from donghai.core.text import say
from donghai.methods.fit_settings import FitSettings
from donghai.methods.index.delay_difference.least_squares import Problem
from donghai.populations import life
from donghai.populations.delay_difference import Dynamics, Growth
from donghai.populations.mortality import required_mortality


class Series(NamedTuple):
    """An index, or the mean weights, which have no name."""

    name: str
    years: Ints
    values: Floats
    sd: Floats
    relative: bool  # it has a q


def growth_of(settings: FitSettings, log: Log) -> Growth:
    own, known = settings.delay_difference, settings.life
    if own.recruit_kg:
        return Growth(own.recruit_age, own.recruit_kg, own.alpha_kg, own.rho)
    linf, rate, t0 = life.needed(known, "linf_cm"), life.needed(known, "growth_k"), known.t0 or 0
    k = own.recruit_age or life.age_at_maturity(known)
    if k <= t0:
        raise CannotFit(say("At the age of recruitment, {age}, the growth curve gives no length. Check t0.", age=k))
    lengths = linf * -np.expm1(-rate * (np.array([k, k + 1, k + 2, np.inf]) - t0))
    w, next_w, later_w, w_inf = life.weight_kg(known, lengths)
    rho = (later_w - w_inf) / (next_w - w_inf) if next_w < w_inf else 0.0
    log.issues += life.defaulted(known, t0=0, weight_a=life.WEIGHT_A, weight_b=life.WEIGHT_B)
    log.note(say("Fish are taken to join the fishery and to mature at age {age}, at {kg:.3g} kg.", age=k, kg=w))
    return Growth(k, w, w_inf * (1 - rho), rho)


def series_of(data: StockData, settings: FitSettings, log: Log) -> list[Series]:
    assert data.catch
    own, found = settings.delay_difference, []
    for index in data.indices:
        sd = np.where(index.cv > 0, np.sqrt(np.log1p(index.cv**2)), own.index_sd)
        found.append(Series(index.name, index.years, index.values, sd, not index.absolute))
    if sum(len(one.years) - one.relative for one in found) < 2:
        raise CannotFit(say("The indices have too few years for the model's parameters."))
    if not (own.mean_weights and (weights := data.mean_weights)):
        return found
    if not (own.recruit_kg or settings.life.weight_a):
        log.warn(say("The mean weights are not fitted, since the life history lacks `weight_a`."))
    elif (kept := np.isin(weights.years, data.catch.years)).any():
        found.append(Series("", weights.years[kept], weights.kg[kept], np.full(kept.sum(), own.mean_weight_sd), False))
    return found


def membership(series: list[Series]) -> Floats:
    """Observations by series."""
    return np.eye(len(series)).repeat([len(one.years) for one in series], axis=0)


def problem_of(data: StockData, series: list[Series], settings: FitSettings, log: Log) -> Problem:
    """With one row: the data and the assumptions as they are given."""
    assert data.catch
    own, mortality, window = settings.delay_difference, required_mortality(settings), settings.priors.start
    log.issues += mortality.issues
    if not window:
        log.note(say("The stock is taken as unfished in the first year. If it was not, set `priors.start`."))
    years, values, sd = (np.concatenate([getattr(one, name) for one in series]) for name in ("years", "values", "sd"))
    member = membership(series)
    weights = member * (1 if own.as_package else sd[:, None] ** -2)
    return Problem(
        data.catch.tonnes,
        own.recruitment_sd,
        years - data.catch.years[0],
        member @ [not one.name for one in series] > 0,
        sd,
        member * [one.relative for one in series] @ (weights / weights.sum(axis=0)).T,
        Dynamics(growth_of(settings, log), np.array([mortality.median]), np.array([own.steepness])),
        np.array([np.mean(window or 1.0)]),
        np.log(values)[None],
        np.zeros((1, len(data.catch.years) - 1 if own.recruitment_sd else 0)),
    )
