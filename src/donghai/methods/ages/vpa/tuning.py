"""The indices that a VPA is tuned to: ln I = ln q + b ln X + error, with q, b and the SDs solved for directly."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from donghai.core.ages import Ages, Fleet
from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Issue
from donghai.core.text import say
from donghai.methods.ages.inputs import counted
from donghai.methods.ages.results import Compared
from donghai.methods.ages.vpa import VpaSettings
from donghai.populations.life import share_alive

FEWEST_VALUES = 3
LEAST_VARIANCE = 0.05**2  # or the likelihood would run off to fit one short series exactly


class Series(NamedTuple):
    """One age of a survey, or its total."""

    survey: Fleet
    age: int | None  # its place
    places: Ints  # of the years in which it was seen
    logs: Floats  # of its values; the bootstrap puts its draws before the years
    group: object  # that shares an SD


@dataclass(frozen=True)
class Tuning:
    ages: Ages
    series: tuple[Series, ...]
    settings: VpaSettings

    @classmethod
    def of(cls, ages: Ages, settings: VpaSettings, issues: list[Issue]) -> Self:
        found = []
        for survey in ages.surveys:
            columns: dict[int | None, Floats] = (
                dict(enumerate(survey.numbers.T)) if survey.has_ages else {None: survey.total}
            )
            shared = next((names for names in settings.shared_sd if survey.name in names), None)
            left_out = 0
            for age, values in columns.items():
                places = np.flatnonzero(values > 0)
                enough = len(places) >= FEWEST_VALUES + (survey.name in settings.power)
                left_out += int((values == 0).sum()) + (0 if enough else len(places))
                if enough:
                    found.append(Series(survey, age, places, np.log(values[places]), shared or (survey.name, age)))
            if left_out:
                message = say(
                    "Values of {name} that are zero, or in too short a series, are left out: {count}.",
                    name=survey.name,
                    count=left_out,
                )
                issues.append(Issue("info", message))
        if ages.surveys and not found:
            raise CannotFit(say("No survey or index has three values in the years of the catch."))
        return cls(ages, tuple(found), settings)

    def _abundance(self, series: Series, numbers: Floats, f: Floats) -> Floats:
        ages, survey, years = self.ages, series.survey, series.places
        if series.age is None:
            own, worth = slice(None), counted(ages, survey)[years]
        else:
            is_plus = survey.plus_group and ages.ages[series.age] == survey.last_age
            own, worth = slice(series.age, None if is_plus else series.age + 1), np.ones(1)
        m, f = ages.m[years, own], f[..., years, own]
        z = m + f if self.settings.survey_mortality == "total" else m
        if series.age is None and survey.measure == "ssb":
            alive = np.exp(-ages.m_before_spawning[years] * m - ages.f_before_spawning[years] * f)
        else:
            alive = share_alive(z, survey.timing)
        return (numbers[..., years, own] * alive * worth).sum(axis=-1)

    def residuals(self, numbers: Floats, f: Floats) -> list[Floats]:
        found = []
        for series in self.series:
            x = np.log(self._abundance(series, numbers, f))
            x, y = (values - values.mean(axis=-1, keepdims=True) for values in (x, series.logs))
            if series.survey.name in self.settings.power:
                x = x * (x * y).sum(axis=-1, keepdims=True) / (x * x).sum(axis=-1, keepdims=True)
            found.append(y - x)
        return found

    def variances(self, residuals: list[Floats], pooled: bool = False) -> list[Floats]:
        """Of each series: the mean square of its group, or of its whole survey."""
        keys = [series.survey.name if pooled else series.group for series in self.series]
        groups = {key: [r for r, own in zip(residuals, keys, strict=True) if own == key] for key in keys}
        squares = {key: (np.concatenate(own, axis=-1) ** 2).mean(axis=-1, keepdims=True) for key, own in groups.items()}
        return [np.maximum(squares[key], LEAST_VARIANCE) for key in keys]

    def misfit(self, residuals: list[Floats]) -> tuple[Floats, Floats]:
        """The sum of squares or the negative log-likelihood, and the weight of each squared residual in it."""
        squares = np.concatenate(residuals, axis=-1) ** 2
        if self.settings.weighting == "equal":
            return squares.sum(axis=-1), np.ones_like(squares)
        spread = [np.broadcast_to(own, r.shape) for own, r in zip(self.variances(residuals), residuals, strict=True)]
        variance = np.concatenate(spread, axis=-1)
        return (np.log(2 * np.pi * variance) + squares / variance).sum(axis=-1) / 2, 0.5 / variance

    def resampled(self, residuals: list[Floats], parameters: int, count: int, rng: np.random.Generator) -> Self:
        """A survey's ages take their residuals from the same year, since a survey errs as a whole."""
        total, years, drawn = sum(map(len, residuals)), len(self.ages.years), []
        picks = {
            survey.name: rng.choice(np.flatnonzero(survey.observed), (count, years)) for survey in self.ages.surveys
        }
        for series, own in zip(self.series, residuals, strict=True):
            by_year = np.full(years, np.nan)
            by_year[series.places] = own
            errors = by_year[picks[series.survey.name][:, series.places]]
            errors = np.where(np.isnan(errors), rng.choice(own, errors.shape), errors)
            spent = 1 + (series.survey.name in self.settings.power) + parameters * len(own) / total
            drawn.append(
                series._replace(logs=series.logs - own + errors * np.sqrt(len(own) / max(len(own) - spent, 1)))
            )
        return replace(self, series=tuple(drawn))

    def of_draws(self, chosen: Ints) -> Self:
        own = (one._replace(logs=one.logs[chosen]) if one.logs.ndim > 1 else one for one in self.series)
        return replace(self, series=tuple(own))

    def compared(self, residuals: list[Floats]) -> list[Compared]:
        found: dict[str, Compared] = {}
        variances = self.variances(residuals, pooled=self.settings.weighting == "equal")
        for series, own, variance in zip(self.series, residuals, variances, strict=True):
            observed = series.survey.total if series.age is None else series.survey.numbers
            blank = Compared("surveys", series.survey.name, observed, *np.full((2, *observed.shape), np.nan))
            one = found.setdefault(series.survey.name, blank)
            at = series.places if series.age is None else (series.places, series.age)
            one.expected[at], one.residual[at] = np.exp(series.logs - own), own / np.sqrt(variance)
        return list(found.values())
