"""Checks of a fit that follows year classes: residuals, the retrospective, each survey left out, and other starts."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from donghai.assess.diagnostics import influence, residuals, retrospective
from donghai.assess.fitting import Fitting
from donghai.core.fit import Check, Fit, Outcome
from donghai.core.settings.overrides import changed
from donghai.core.stock import Catch
from donghai.core.tables import Row, Tables
from donghai.core.text import say
from donghai.methods.method import AGES
from donghai.methods.registry import METHODS

FOLLOWED = {"ssb": "mohn_rho_b", "fbar": "mohn_rho_f", "recruits": "mohn_rho_r"}
JITTERS = 3
SAME_OBJECTIVE, SAME_SSB = 0.01, 0.01
LARGE_SHIFT = 0.25  # of the last SSB, when a survey is left out
FEW_DRAWS = {"at_age.draws": 50}  # these refits are wanted for their estimates alone


def diagnose_ages(base: Fitting, method: str, peel_count: int) -> tuple[list[Check], Tables]:
    fit = base.fits[method]
    by_survey: dict[str, list[Row]] = {}
    for row in fit.tables["age_fits"]:
        if row["role"] == "surveys":
            by_survey.setdefault(row["series"], []).append(row)
    needs_ages, others = AGES in METHODS[method].needs, [*by_survey, *(index.name for index in fit.index_fits)]
    peeled = _peeled if needs_ages else _shortened
    peels = {int(fit.years[-1]) - back: _refit(peeled(base, fit, back), method) for back in range(1, peel_count + 1)}
    others = others if len(others) > 1 or not needs_ages else []  # lengths can stand without the only index
    without = {name: _refit(base, method, {"at_age.without": (*base.settings.at_age.without, name)}) for name in others}
    restarts = [_refit(base, method, {"at_age.jitter": number + 1}) for number in range(JITTERS)]
    is_short_lived = base.settings.priors.resilience == "High"
    checks = [
        *_survey_checks(by_survey, int(fit.years[-1])),
        *retrospective.rho_checks(fit, peels, is_short_lived, FOLLOWED),
        *(_influence(fit, name, other) for name, other in without.items()),
        _jitter(fit, restarts),
    ]
    return checks, {
        "retrospective": retrospective.retrospective_rows(fit, peels, FOLLOWED),
        "surveys_left_out": [
            {"series": name, "year": year, "ssb": ssb, "fbar": fbar}
            for name, one in without.items()
            if one
            for year, ssb, fbar in zip(one.years, one.trajectories["ssb"][0], one.trajectories["fbar"][0], strict=True)
        ],
    }


def _refit(base: Fitting, method: str, changes: dict[str, Any] | None = None) -> Fit | None:
    fit = replace(base, settings=changed(base.settings, FEW_DRAWS | (changes or {}))).fit(method)
    return fit if fit and fit.converged else None


def _peeled(base: Fitting, fit: Fit, back: int) -> Fitting:
    """As the data stood that many years ago: a survey that is a year ahead of the catch stays so."""
    assert base.raw.ages and base.data.ages
    last, last_catch = int(fit.years[-1]) - back, int(base.data.ages.catch_years[-1]) - back
    ages, catch = base.raw.ages.until(last, {one.name: last_catch for one in base.raw.ages.fisheries}), base.raw.catch
    if catch:
        count = int((catch.years <= last_catch).sum())
        catch = Catch(catch.years[:count], catch.tonnes[:count], catch.basis[:count])
    return replace(base, raw=replace(base.raw, ages=ages, catch=catch))


def _shortened(base: Fitting, fit: Fit, back: int) -> Fitting:
    return replace(base, settings=changed(base.settings, {"series.last_year": int(fit.years[-1]) - back}))


def _survey_checks(by_survey: dict[str, list[Row]], last_year: int) -> Iterator[Check]:
    """The runs test takes a survey's total where that was fitted, and else each year's mean over its ages."""
    for name, rows in by_survey.items():
        rows = [row for row in rows if row["age"] is None] or rows
        years, values = np.array([(row["year"], row["residual"]) for row in rows]).T
        yield residuals.runs_check(np.array([values[years == year].mean() for year in np.unique(years)]), name)
    if by_survey:
        yield influence.age_check(int(max(row["year"] for rows in by_survey.values() for row in rows)), last_year)


def _influence(fit: Fit, name: str, other: Fit | None) -> Check:
    if not other:
        return Check("survey_influence", "warn", np.nan, say("Without this survey there is no answer."), name)
    year = min(fit.years[-1], other.years[-1])
    shift = retrospective.value_in(other, "ssb", year) / retrospective.value_in(fit, "ssb", year) - 1
    message = say("Without this survey, the SSB of {year} changes by {shift:+.0%}.", year=int(year), shift=shift)
    return Check("survey_influence", "pass" if abs(shift) <= LARGE_SHIFT else "warn", shift, message, name)


def _jitter(fit: Fit, restarts: list[Fit | None]) -> Check:
    """A start that ends at a worse optimum is only a warning; one that finds a better condemns the base case."""
    objective, ssb = (fit.estimates[name].estimate for name in ("objective", "ssb"))
    ended = [
        (one.estimates["objective"].estimate - objective, one.estimates["ssb"].estimate / ssb - 1)
        for one in restarts
        if one
    ]
    apart = [(gap, shift) for gap, shift in ended if abs(shift) > SAME_SSB]
    if rivals := [shift for gap, shift in apart if gap < SAME_OBJECTIVE]:
        message = say(
            "Another start fits as well or better, with an SSB that differs by {shift:+.0%}.",
            shift=max(rivals, key=abs),
        )
        return Check("jitter", "fail", np.nan, message)
    same = len(ended) - len(apart)
    outcome: Outcome = "pass" if same == len(restarts) else "warn"
    return Check(
        "jitter",
        outcome,
        same,
        say("{same} of {count} random starts reach the same answer.", same=same, count=len(restarts)),
    )
