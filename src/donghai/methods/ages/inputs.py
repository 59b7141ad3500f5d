"""What the models of ages share before a fit: the data with every index in it, starting values, and the grid."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from donghai.core.ages import Ages, Fleet, new_fleet
from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue
from donghai.core.numerics.streams import stream
from donghai.core.settings.at_age import SurveyMeaning
from donghai.core.settings.common import CommonSettings
from donghai.core.stock import StockData
from donghai.core.text import say

FEWEST_YEARS = 6
JITTER_SD = 0.5
M_FACTORS = (0.75, 1.25)
OTHER_PROXIES = (30.0, 50.0)


def ages_of(data: StockData, settings: CommonSettings) -> tuple[Ages, list[Issue]]:
    """The stock's ordinary indices join the surveys if `at_age.indices` names them, or if there is no survey."""
    assert data.ages
    ages, chosen, issues = data.ages, settings.at_age, []
    if not (ages.m > 0).all():
        raise CannotFit(say("`at_age.m` needs one value, or one for each of the {count} ages.", count=len(ages.ages)))
    surveys = [
        _meaning(ages, one, chosen.indices[one.name]) if one.name in chosen.indices else one for one in ages.surveys
    ]
    for index in data.indices:
        if index.name in chosen.without or not (inside := np.isin(index.years, ages.years)).any():
            continue
        if index.name not in chosen.indices:
            if ages.surveys:
                message = say(
                    "The index {name} is not fitted. To fit it, name it under `at_age.indices`.", name=index.name
                )
                issues.append(Issue("info", message))
                continue
            message = say(
                "The index {name} is taken as total biomass at mid-year. `at_age.indices` can say otherwise.",
                name=index.name,
            )
            issues.append(Issue("warning", message))
        survey = new_fleet(index.name, ages.ages[0], ages.ages[-1], ages.m.shape, weight=ages.weight, timing=0.5)
        at = index.years[inside] - ages.years[0]
        survey.total[at], survey.cv[at] = index.values[inside], index.cv[inside]
        surveys.append(_meaning(ages, survey, chosen.indices.get(index.name, SurveyMeaning())))
    return replace(ages, surveys=tuple(surveys)), issues


def _meaning(ages: Ages, survey: Fleet, meaning: SurveyMeaning) -> Fleet:
    """What the user set overrules the data; the defaults only fill in for them."""
    first, last = meaning.ages or (survey.first_age, survey.last_age)
    if first < ages.ages[0] or last > ages.ages[-1]:
        raise CannotFit(say("The ages set for {name} are not among those of the stock.", name=survey.name))
    said: dict[str, Any] = meaning.model_dump(include={"measure", "timing"}, exclude_none=True)
    return replace(survey, first_age=first, last_age=last, plus_group=ages.plus_group and last == ages.ages[-1], **said)


def counted(ages: Ages, survey: Fleet) -> Floats:
    """What a fish adds to a survey's total, by year and age."""
    mature = {"mature": survey.weight * ages.maturity, "ssb": ages.spawning_weight * ages.maturity}
    return ages.covered(survey) * ({"numbers": np.ones_like(ages.m), "biomass": survey.weight} | mature)[survey.measure]


def fbar_ages(ages: Ages, settings: CommonSettings) -> tuple[int, int]:
    """By default, from the age at which the catch in weight reaches 10% to that at which it reaches 90%."""
    if chosen := settings.at_age.fbar:
        if chosen[0] < ages.ages[0] or chosen[1] > ages.ages[-1]:
            raise CannotFit(say("The ages set for {name} are not among those of the stock.", name="at_age.fbar"))
        return chosen
    share = np.nansum(ages.catch_numbers * ages.catch_weight, axis=0).cumsum()
    first, last = ages.ages[np.searchsorted(share / share[-1], (0.1, 0.9))].tolist()
    return first, last


def require_count(setting: str, found: int, count: int) -> None:
    if found != count:
        text = say(
            "`{name}` has {found} values, and the data call for {count}.", name=setting, found=found, count=count
        )
        raise CannotFit(text)


def without_effect(setting: str) -> Issue:
    return Issue("warning", say("`{setting}` has no effect on this fit.", setting=setting))


def unknown_fleets(method: str, named: Mapping[str, Iterable[str]], known: set[str]) -> list[Issue]:
    """A warning for each name, under each of a method's settings, that is not a known fleet's."""
    return [without_effect(f"{method}.{key}.{name}") for key in named for name in named[key] if name not in known]


def survey_names(ages: Ages, settings: CommonSettings) -> set[str]:
    """With those that a scenario leaves out."""
    return {*settings.at_age.without, *(survey.name for survey in ages.surveys)}


def require_history(ages: Ages) -> None:
    if len(ages.catch_years) < FEWEST_YEARS or len(ages.ages) < 2:
        raise CannotFit(say("It needs catch at two ages or more, in at least {count} years.", count=FEWEST_YEARS))


def jittered(start: Floats, settings: CommonSettings) -> Floats:
    """Starting values on a log or logit scale, moved at random if `at_age.jitter` asks for that."""
    if not (number := settings.at_age.jitter):
        return start
    return start + stream(settings.seed, f"jitter {number}").normal(0, JITTER_SD, np.shape(start))


def axes(data: StockData, settings: CommonSettings) -> dict[str, list[Any]]:
    """The scenarios of every model of ages."""
    chosen, surveys = settings.at_age, ages_of(data, settings)[0].surveys
    return {
        "at_age.m_factor": [chosen.m_factor * factor for factor in M_FACTORS],
        "at_age.without": [(*chosen.without, survey.name) for survey in surveys if len(surveys) > 1],
        "at_age.curve": [name for name in ("none", "beverton_holt", "ricker", "hockey_stick") if name != chosen.curve],
        "at_age.proxy_spr": [percent for percent in OTHER_PROXIES if percent != chosen.proxy_spr],
    }
