"""A real stock's data, as the records that a procedure sees."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from donghai.advice.advice_settings import StockSettings
from donghai.advice.procedure import STALE_YEARS, Records, known_mean
from donghai.assess.fitting import Fitting
from donghai.core.ages import Ages
from donghai.core.arrays import Floats, Ints
from donghai.core.stock import Index, Lengths, StockData
from donghai.core.text import say
from donghai.methods.lengths.compositions import middles
from donghai.populations.mortality import natural_mortality

POOLED_YEARS = 5
MOST_LACKING = 0.1  # of a survey's usual biomass
NEEDS = {
    "index": say("It needs an abundance index that is up to date."),
    "lengths": say("It needs recent samples of lengths, and the asymptotic length."),
    "mortality": say("It needs natural mortality, or life history from which to estimate it."),
    "season": say("It needs the dates of the closed season."),
    "assessment": say("This method cannot project the stock, so it gives no advice."),
}


def followed_index(data: StockData) -> Index | None:
    """The newest, and of those the longest. Failing any, a survey at age stands in."""
    indices = data.indices or (_surveyed_biomass(data.ages) if data.ages else ())
    return max(indices, key=lambda index: (index.years[-1], len(index.years)), default=None)


def _surveyed_biomass(ages: Ages) -> Iterator[Index]:
    """A survey of a single age tells of recruits, not of the stock."""
    for survey in (survey for survey in ages.surveys if survey.last_age > survey.first_age or not survey.has_ages):
        biomass = _summed_over_ages(survey.numbers * ages.weight) if survey.has_ages else survey.total
        if (seen := biomass > 0).any():
            yield Index(survey.name, ages.years[seen], biomass[seen], survey.cv[seen])


def _summed_over_ages(biomass: Floats) -> Floats:
    """NaN in a year that lacks ages which usually weigh much, since their absence would look like a fall."""
    usual = np.nan_to_num(known_mean(biomass.T))
    is_whole = np.isnan(biomass) @ usual <= MOST_LACKING * usual.sum()
    return np.where(is_whole, np.nansum(biomass, axis=1), np.nan)


def incomplete_years(data: StockData) -> list[int]:
    """Those of the survey at age that stands in for an index, which were sampled but left out of it."""
    if data.indices or not (data.ages and (index := followed_index(data))):
        return []
    survey = next(survey for survey in data.ages.surveys if survey.name == index.name)
    return np.setdiff1d(data.ages.years[survey.observed], index.years).tolist()


def first_capture(lengths: Lengths, until: int | None = None) -> float:
    """Lc: the first class with at least half as many fish as the commonest, in the last samples up to a year."""
    count = max(np.searchsorted(lengths.years, until or lengths.years[-1], side="right"), 1)
    pooled = lengths.counts[:count][-POOLED_YEARS:].sum(axis=0)
    return float(middles(lengths)[np.argmax(pooled >= pooled.max() / 2)])


def mean_lengths(lengths: Lengths, lc: float) -> Floats:
    counts = lengths.counts * (middles(lengths) >= lc)
    return counts @ middles(lengths) / np.where(counts.any(axis=1), counts.sum(axis=1), np.nan)


def reference_length(lc: float, linf: float) -> float:
    """The mean length at F = M, if M/K is 1.5."""
    return 0.75 * lc + 0.25 * linf


def by_year(years: Ints, own_years: Ints, values: Floats) -> Floats:
    known = dict(zip(own_years.tolist(), values.tolist(), strict=True))
    return np.array([known.get(year, np.nan) for year in years.tolist()])


def records_of(fitting: Fitting, method: str, since: int | None = None) -> Records | None:
    data, draws, factor = fitting.data, fitting.fits[method].draws, fitting.settings.series.catch_factor
    if not data.catch:
        return None
    years, nothing = data.catch.years, np.full(len(data.catch.years), np.nan)
    population = draws.population.scaled(1 / factor) if draws else None
    records = Records(years, data.catch.tonnes / factor, nothing, nothing, assess=lambda: population)
    if index := followed_index(data):
        records = replace(records, index=by_year(years, index.years, index.values))
    if data.lengths and (linf := fitting.settings.life.linf_cm):
        lc = first_capture(data.lengths, since)
        means = by_year(years, data.lengths.years, mean_lengths(data.lengths, lc))
        records = replace(records, mean_length=means, reference_length=reference_length(lc, linf))
    return records


def until(records: Records, year: int) -> Records:
    """As they stood then. The memory is shared."""
    kept = records.years <= year
    series = {name: getattr(records, name)[..., kept] for name in ("years", "catch", "index", "mean_length")}
    return replace(records, **series)


def needs_met(records: Records, settings: StockSettings) -> Iterator[str]:
    met = {
        "index": np.isfinite(records.index[-1 - STALE_YEARS :]).any(),
        "lengths": np.isfinite(records.mean_length[-1 - STALE_YEARS :]).any(),
        "mortality": natural_mortality(settings),
        "season": settings.advice.season.start_month,
        "assessment": records.assess(),
    }
    return (need for need in NEEDS if met[need])
