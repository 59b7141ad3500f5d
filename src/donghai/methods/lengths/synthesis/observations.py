"""The stock's data, as the totals and the shares that each gear saw."""

from dataclasses import dataclass, field

import numpy as np

from donghai.core.ages import Ages, Fleet, Measure
from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Issue
from donghai.core.settings.at_age import SurveyMeaning
from donghai.core.settings.common import CommonSettings
from donghai.core.stock import Index, Lengths, StockData
from donghai.core.text import say
from donghai.core.years import spans
from donghai.methods.catchability import ABSOLUTE_Q
from donghai.methods.lengths.compositions import middles, only_years, sample_sizes
from donghai.methods.lengths.synthesis.structure import Structure, class_width

FISHERY = ""  # the name of its gear and its selectivity
USUAL_INDEX_SD, LEAST_INDEX_SD = 0.2, 0.05
ADDED = 1e-4  # to each share, so that one stray fish cannot decide the fit


@dataclass(frozen=True)
class Gear:
    name: str
    selectivity: str | None  # the gear whose curve it has; None takes all lengths alike
    timing: float | None = 0.5  # None is over the whole year, as the catch is taken
    ages: tuple[int, int] | None = None


@dataclass(frozen=True)
class Totals:
    gear: Gear
    measure: Measure
    at: Ints  # places among the years
    values: Floats
    log_sd: Floats
    q: tuple[float, float] | None = None  # a 95% range, where it is known
    is_aged: bool = False  # it comes from the data at age


@dataclass(frozen=True)
class Shares:
    gear: Gear
    at: Ints
    observed: Floats  # years by classes
    fish: Floats  # measured in each year
    classes: Floats  # their middle lengths, or their ages
    pooling: Floats  # the model's lengths or ages by those classes
    by_age: bool = False


@dataclass
class Observations:
    years: Ints
    catch_t: Floats
    totals: list[Totals] = field(default_factory=list)
    shares: list[Shares] = field(default_factory=list)  # the first is the fishery's lengths
    issues: list[Issue] = field(default_factory=list)


def robust(shares: Floats) -> Floats:
    return (shares / shares.sum(axis=-1, keepdims=True) + ADDED) / (1 + ADDED * shares.shape[-1])


def observations(data: StockData, lengths: Lengths, structure: Structure, settings: CommonSettings) -> Observations:
    assert data.catch
    seen = Observations(data.catch.years, data.catch.tonnes)
    if outside := np.setdiff1d(lengths.years, seen.years[seen.catch_t > 0]).tolist():
        message = say("The lengths of {years} are left out, as there is no catch then.", years=spans(outside))
        seen.issues.append(Issue("warning", message))
    if len(outside) == len(lengths.years):
        raise CannotFit(say("No year has both catch and lengths."))
    fished = only_years(lengths, ~np.isin(lengths.years, outside))
    _add_lengths(seen, Gear(FISHERY, FISHERY, None), fished, structure, settings)
    for index in data.indices:
        if index.name not in settings.at_age.without:
            _add_index(seen, index, structure, settings)
    if data.ages and structure.ages is not None:
        _add_ages(seen, data.ages, structure.ages, settings)
    elif data.ages:
        seen.issues.append(Issue("info", say("This model has no ages, so the data at age are not fitted.")))
    return seen


def _add_lengths(
    seen: Observations, gear: Gear, lengths: Lengths, structure: Structure, settings: CommonSettings
) -> None:
    """Fish beyond the data's classes count in the end ones."""
    keep, edges = np.isin(lengths.years, seen.years), lengths.edges_cm
    width = edges[1] - edges[0]
    joined = max(round(class_width(lengths, settings.life.linf_cm or np.inf) / width), 1)
    counts = np.add.reduceat(lengths.counts[keep], np.arange(0, len(edges) - 1, joined), axis=1)
    lengths = Lengths(lengths.years[keep], edges[0] + joined * width * np.arange(counts.shape[1] + 1), counts)
    below = np.clip((lengths.edges_cm[1:-1] - structure.edges[:-1, None]) / np.diff(structure.edges)[:, None], 0, 1)
    pooling = np.diff(below, prepend=0, append=1)
    at, observed = lengths.years - seen.years[0], counts / counts.sum(axis=1, keepdims=True)
    seen.shares.append(Shares(gear, at, observed, sample_sizes(counts), middles(lengths), pooling))


def _add_index(seen: Observations, index: Index, structure: Structure, settings: CommonSettings) -> None:
    meaning, curve = settings.at_age.indices.get(index.name, SurveyMeaning()), None
    if meaning.ages and (structure.ages is None or meaning.ages[1] > structure.ages[-1]):
        raise CannotFit(say("The ages set for {name} are not among those of the stock.", name=index.name))
    if measured := index.lengths and np.isin(index.lengths.years, seen.years).any():
        curve = index.name
    elif not (index.absolute or meaning.measure or meaning.ages):
        curve = FISHERY
        message = say(
            "The index {name} is taken as the biomass that the fishery can catch. `at_age.indices` can say otherwise.",
            name=index.name,
        )
        seen.issues.append(Issue("info", message))
    gear = Gear(index.name, curve, 0.5 if meaning.timing is None else meaning.timing, meaning.ages)
    q = settings.priors.q.get(index.name, ABSOLUTE_Q if index.absolute else None)
    at = index.years - seen.years[0]
    seen.totals.append(Totals(gear, meaning.measure or "biomass", at, index.values, _log_sd(index.cv), q))
    if measured and index.lengths:
        _add_lengths(seen, gear, index.lengths, structure, settings)


def _add_ages(seen: Observations, ages: Ages, model_ages: Ints, settings: CommonSettings) -> None:
    """All fisheries count as one. A survey with several ages has a selectivity of its own."""
    ages = ages.within(seen.years[0], seen.years[-1])
    seen.issues.append(Issue("info", say("Weight, maturity and M come from the life history, not the data at age.")))

    def add_shares(gear: Gear, numbers: Floats, fleet: Fleet) -> None:
        counted = (ages.ages >= fleet.first_age) & (ages.ages <= fleet.last_age)
        classes, numbers = ages.ages[counted], np.nan_to_num(numbers[:, counted])
        if len(classes) > 1 and (aged := numbers.any(axis=1)).any():
            pooling = (np.minimum(model_ages, classes[-1]) if fleet.plus_group else model_ages)[:, None] == classes
            observed = numbers[aged] / numbers[aged].sum(axis=1, keepdims=True)
            fish = np.where(fleet.sample_size > 0, fleet.sample_size, np.inf)[aged]
            at = ages.years[aged] - seen.years[0]
            seen.shares.append(
                Shares(gear, at, observed, fish, classes.astype(float), pooling.astype(float), by_age=True)
            )

    add_shares(
        seen.shares[0].gear, ages.catch_numbers, max(ages.fisheries, key=lambda one: one.last_age - one.first_age)
    )
    for survey in ages.surveys:
        meaning = settings.at_age.indices.get(survey.name, SurveyMeaning())
        span = meaning.ages or (survey.first_age, model_ages[-1] if survey.plus_group else survey.last_age)
        curve = survey.name if survey.has_ages and survey.first_age < survey.last_age else None
        gear = Gear(survey.name, curve, survey.timing if meaning.timing is None else meaning.timing, span)
        given = (survey.total > 0).any()
        values = survey.total if given else np.nansum(survey.numbers, axis=1)
        if (known := values > 0).any():
            measure = (meaning.measure or survey.measure) if given else "numbers"
            at = ages.years[known] - seen.years[0]
            seen.totals.append(Totals(gear, measure, at, values[known], _log_sd(survey.cv[known]), is_aged=True))
        add_shares(gear, survey.numbers, survey)


def _log_sd(cv: Floats) -> Floats:
    return np.where(cv > 0, np.maximum(np.sqrt(np.log1p(cv**2)), LEAST_INDEX_SD), USUAL_INDEX_SD)
