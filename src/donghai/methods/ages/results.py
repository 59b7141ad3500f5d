"""From a model's numbers and F at age to a `Fit`: its series, its status, its population and its tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from donghai.core.ages import Ages
from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Check, Draws, Fit, Interval, band, last_year
from donghai.core.settings.common import CommonSettings
from donghai.core.stock import Catch, StockData
from donghai.core.tables import Row, Tables, rows_of
from donghai.core.text import say
from donghai.methods.ages.inputs import fbar_ages
from donghai.methods.ages.reference_points import Reference, Yardstick
from donghai.populations.assessed_ages import AssessedAges
from donghai.populations.per_recruit import LifeTable

FEWEST_PAIRS = 3  # of spawners and recruits


class Cohorts(NamedTuple):
    """Years by ages, over the years of the data; draws have an axis before these."""

    numbers: Floats  # at the start of the year
    f: Floats  # of all fleets together


class Compared(NamedTuple):
    """One fleet's observations, by year and age, or by year alone for its total. NaN where none was fitted."""

    role: str  # fisheries, discards or surveys
    series: str
    observed: Floats
    expected: Floats
    residual: Floats  # in standard deviations


def age_fit(
    data: StockData,
    ages: Ages,
    settings: CommonSettings,
    rng: np.random.Generator,
    best: Cohorts,
    draws: Cohorts,
    *,
    objective: float,
    compared: Sequence[Compared] = (),
    limits: Mapping[str, tuple[Floats, Floats]] | None = None,
    checks: Sequence[Check] = (),
    issues: Sequence[Issue] = (),
    pope: bool = False,
) -> Fit:
    """Estimates are those of `best`, and limits the draws', unless `limits` has a series' lower and upper ones."""
    if not all(np.isfinite(values).all() and (values >= 0).all() for one in (best, draws) for values in one):
        raise CannotFit(say("The numbers at age, or their intervals, are not finite: the data do not determine them."))
    series, drawn = series_of(ages, best, settings), series_of(ages, draws, settings)
    now, lag = int(ages.catch_years[-1] - ages.years[0]), int(ages.ages[0])
    born = _recruit_years(ages, series, now, settings)
    table, tables = (
        _life_table(ages, data.catch, one.f, fbar["fbar"], now, settings, pope)
        for one, fbar in ((best, series), (draws, drawn))
    )
    yardstick = Yardstick(table, series["ssb"][born - lag], series["recruits"][born], settings.at_age)
    reference, references = yardstick.references(
        tables, drawn["ssb"][:, born - lag], drawn["recruits"][:, born], None, lag, rng
    )
    series, drawn = series | reference.status(series), drawn | references.status(drawn)
    bands = {
        name: np.array([values, *(limits or {}).get(name, band(drawn[name])[1:])]) for name, values in series.items()
    }
    estimates = last_year(bands) | {"objective": Interval(objective)}
    for name, value, each in zip(("fmsy", "bmsy", "msy"), reference.point, references.point, strict=True):
        estimates[name] = Interval.of(each)._replace(estimate=float(value))
    population = _population(ages, data.catch, draws, drawn, tables, references, yardstick.target, now, rng)
    own = yardstick.tables(reference, float(series["fbar"][_recent(now, settings)].mean()))
    own["stock_recruit"] = rows_of(year=ages.years[born], ssb=yardstick.ssb, recruits=yardstick.recruits)
    first, last = fbar_ages(ages, settings)
    return Fit(
        estimates,
        ages.years,
        bands,
        Draws(population, drawn["b_bmsy"], {"f_fmsy": drawn["f_fmsy"][:, -1]}),
        checks=(*checks, yardstick.check(reference)),
        issues=(*issues, Issue("info", say("Fbar is the mean F of the ages {first}–{last}.", first=first, last=last))),
        units={} if ages.units_known else dict.fromkeys(("ssb", "b", "bmsy", "msy", "recruits"), "input"),
        tables=own | _tables(ages, best, compared),
    )


def series_of(ages: Ages, cohorts: Cohorts, settings: CommonSettings) -> dict[str, Floats]:
    numbers, f = cohorts
    first, last = fbar_ages(ages, settings)
    by = {"equal": np.ones_like(f), "numbers": numbers, "biomass": numbers * ages.weight}[settings.at_age.fbar_weights]
    by = by * ((ages.ages >= first) & (ages.ages <= last))
    spawning = numbers * np.exp(-ages.f_before_spawning * f - ages.m_before_spawning * ages.m)
    return {
        "ssb": (spawning * ages.spawning_weight * ages.maturity).sum(axis=-1),
        "fbar": (f * by).sum(axis=-1) / by.sum(axis=-1),
        "recruits": numbers[..., 0],
        "b": (numbers * ages.weight).sum(axis=-1),
    }


def _recruit_years(ages: Ages, series: dict[str, Floats], now: int, settings: CommonSettings) -> np.ndarray:
    """The places of the years whose recruits have known parents."""
    lag, (first, last) = int(ages.ages[0]), settings.at_age.recruit_years or ages.years[[0, -1]]
    born = np.arange(lag, now + 1)
    born = born[(ages.years[born] >= first) & (ages.years[born] <= last)]
    born = born[(series["recruits"][born] > 0) & (series["ssb"][born - lag] > 0)]
    if len(born) < FEWEST_PAIRS:
        raise CannotFit(say("Too few years have both spawners and the recruits that they gave."))
    return born


def _recent(now: int, settings: CommonSettings) -> slice:
    return slice(max(now + 1 - settings.at_age.recent_years, 0), now + 1)


def _life_table(
    ages: Ages, catch: Catch | None, f: Floats, fbar: Floats, now: int, settings: CommonSettings, pope: bool
) -> LifeTable:
    """Yield is in the tonnes of the stock's catch series, which may be landings where the ages are of all the catch."""
    recent = _recent(now, settings)
    if not (fbar[..., recent].sum(axis=-1) > 0).all():
        raise CannotFit(say("There is no fishing in the last years, so there is no selectivity for reference points."))
    selectivity = f[..., recent, :].sum(axis=-2) / fbar[..., recent].sum(axis=-1, keepdims=True)
    tonnes = dict(zip(catch.years.tolist(), catch.tonnes, strict=True)) if catch else {}
    pairs = [
        (tonnes[year], own)
        for year, own in zip(ages.years[recent].tolist(), ages.catch[recent], strict=True)
        if own > 0 and tonnes.get(year)
    ]
    recorded = np.divide(*np.sum(pairs, axis=0)) if pairs else 1.0
    schedules = (
        ages.m,
        ages.weight,
        ages.catch_weight * recorded,
        ages.spawning_weight * ages.maturity,
        ages.f_before_spawning,
        ages.m_before_spawning,
    )
    m, weight, catch_weight, mature, f_before, m_before = (values[recent].mean(axis=0) for values in schedules)
    return LifeTable(m, selectivity, weight, catch_weight, mature, f_before, m_before, ages.plus_group, pope)


def _population(
    ages: Ages,
    catch: Catch | None,
    draws: Cohorts,
    drawn: dict[str, Floats],
    table: LifeTable,
    reference: Reference,
    target: str,
    now: int,
    rng: np.random.Generator,
) -> AssessedAges:
    """At the start of the last year of catch. If the ages end sooner, the later catches carry it there."""
    curve, lag, ssb = reference.curve, int(ages.ages[0]), drawn["ssb"]
    median = curve.recruits(ssb[:, max(now - lag, 0)]) * np.exp(-(curve.sd**2) / 2)
    deviation = np.log(np.maximum(drawn["recruits"][:, now] / median, 1e-3))
    past = tuple(ssb[:, max(t, 0)] for t in range(now - lag + 1, now))
    population = AssessedAges(
        table, curve, draws.numbers[:, now], drawn["fbar"][:, now], past, lag, deviation, *reference.point, target
    )
    if now + 1 < len(ages.years):
        population = replace(population, next_recruits=drawn["recruits"][:, now + 1])
    for tonnes in catch.tonnes[catch.years >= ages.years[now]][:-1] if catch else ():
        population, _ = population.step(rng, catch_t=tonnes)
    return population


def _tables(ages: Ages, best: Cohorts, compared: Sequence[Compared]) -> Tables:
    def place(at: Sequence[int]) -> Row:
        return {"year": ages.years[at[0]], "age": ages.ages[at[1]] if len(at) == 2 else None}

    selectivity = best.f / np.maximum(best.f.max(axis=1, keepdims=True), 1e-300)
    return {
        "age_estimates": [
            place(at) | {"numbers": best.numbers[at], "f": best.f[at], "selectivity": selectivity[at]}
            for at in np.ndindex(best.f.shape)
        ],
        "age_fits": [
            {"role": one.role, "series": one.series, **place(at)}
            | {"observed": one.observed[at], "expected": one.expected[at], "residual": one.residual[at]}
            for one in compared
            for at in map(tuple, np.argwhere(np.isfinite(one.residual)))
        ],
    }
