"""The data as the methods see them: cut to the chosen years, with the assumed biases taken out."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from donghai.core import limits
from donghai.core.arrays import Ints
from donghai.core.errors import CannotFit, Log
from donghai.core.settings.common import SeriesSettings
from donghai.core.stock import (
    FEWEST_DATES,
    Catch,
    Covariate,
    DatedLengths,
    Index,
    Lengths,
    MeanWeights,
    StockData,
    Stratum,
)
from donghai.core.text import say
from donghai.core.years import spans

FEWEST_YEARS = 8  # the default priors look for the extremes of catch three years inside either end
OBSERVED = ("reported", "raised")
Yearly = TypeVar("Yearly", Index, Stratum, Lengths, DatedLengths, Covariate, MeanWeights)


def within(series: Yearly, first: int, last: int) -> Yearly:
    """The part of a series that lies in these calendar years."""
    keep = (series.years >= first) & (series.years <= last)
    yearly = [name for name, values in vars(series).items() if isinstance(values, np.ndarray) and name != "edges_cm"]
    return replace(series, **{name: getattr(series, name)[keep] for name in yearly})


def chosen_years(settings: SeriesSettings) -> tuple[int, int]:
    return settings.first_year or limits.FIRST_YEAR, settings.last_year or limits.LAST_YEAR


def usable_catch(catch: Catch, settings: SeriesSettings) -> Catch:
    """Consecutive years of catch, enough of them to fit."""
    first, last = chosen_years(settings)
    basis = np.array(catch.basis)
    keep = (catch.years >= first) & (catch.years <= last)
    if not keep.any():
        raise CannotFit(say("There is no catch in the chosen years."))
    _refuse_gaps(catch.years[keep])
    if settings.reported_only:
        keep &= np.isin(basis, OBSERVED)
    known = catch.years[keep]
    years = np.arange(known[0], known[-1] + 1) if len(known) else known
    if len(years) < FEWEST_YEARS:
        raise CannotFit(
            say(
                "The catch series is too short: it has {count} years, and {fewest} are needed. Add more years.",
                count=len(years),
                fewest=FEWEST_YEARS,
            )
        )
    if len(years) > limits.SERIES_YEARS:
        raise CannotFit(
            say("The catch series spans more than {most} years. Check its years.", most=limits.SERIES_YEARS)
        )
    if not catch.tonnes[keep].any():
        raise CannotFit(say("The catch is zero in every year."))
    bias = settings.catch_factor * (1 + settings.catch_trend / 100) ** (years - years[-1])
    basis_of = dict(zip(known.tolist(), basis[keep].tolist(), strict=True))
    return Catch(
        years,
        np.interp(years, known, catch.tonnes[keep]) * bias,
        tuple(basis_of.get(year, "interpolated") for year in years.tolist()),
    )


def _refuse_gaps(years: Ints) -> None:
    if missing := sorted(set(range(years[0], years[-1] + 1)) - set(years.tolist())):
        raise CannotFit(
            say("There is no catch for {years}. Add it, declare a rule under catch.fill, or set a later first year.",
                years=spans(missing))
        )  # fmt: skip


def prepare(data: StockData, settings: SeriesSettings, log: Log) -> tuple[StockData, str | None]:
    """The data to fit, and the reason if the stock has catch that cannot be used."""
    first, last = chosen_years(settings)
    lengths, dated = data.lengths, data.dated_lengths
    lengths, dated = lengths and within(lengths, first, last), dated and within(dated, first, last)
    data = replace(
        data,
        lengths=lengths if lengths and len(lengths.years) else None,
        dated_lengths=dated if dated and len(dated.years) >= FEWEST_DATES else None,
    )
    try:
        catch = data.catch and usable_catch(data.catch, settings)
    except CannotFit as reason:
        return replace(data, catch=None, indices=(), strata=()), reason.reason
    if catch:
        first, last = int(catch.years[0]), int(catch.years[-1])
        _note_years(catch, settings, log)
    indices = [_index(index, settings, first, last, log) for index in data.indices if _is_chosen(index, settings)]
    strata = [_without_creep(within(stratum, first, last), settings) for stratum in data.strata]
    return replace(
        data,
        catch=catch,
        indices=tuple(index for index in indices if len(index.years)),
        strata=tuple(stratum for stratum in strata if len(stratum.years)),
        findings=tuple(finding for finding in data.findings if finding.year <= last),
    ), None


def _note_years(catch: Catch, settings: SeriesSettings, log: Log) -> None:
    first, last = int(catch.years[0]), int(catch.years[-1])
    if (settings.first_year or first) < first or (settings.last_year or last) > last:
        log.note(say("The catch covers only {first}–{last}, less than the years asked for.", first=first, last=last))


def _is_chosen(index: Index, settings: SeriesSettings) -> bool:
    return index.base if settings.indices is None else index.name in settings.indices


def _index(index: Index, settings: SeriesSettings, first: int, last: int, log: Log) -> Index:
    kept = within(index, first, last)
    if outside := sorted(set(index.years.tolist()) - set(kept.years.tolist())):
        log.note(
            say(
                "The index {name} is not used in {years}, outside the years of the fit.",
                name=index.name,
                years=spans(outside),
            )
        )
    if index.absolute or settings.absolute_index:
        return replace(kept, absolute=True)
    return _without_creep(kept, settings)


def _without_creep(series: Yearly, settings: SeriesSettings) -> Yearly:
    if not len(series.years):
        return series
    name = "values" if isinstance(series, Index) else "cpue"
    factor = (1 - settings.effort_creep / 100) ** (series.years - series.years[0])
    return replace(series, **{name: getattr(series, name) * factor})
