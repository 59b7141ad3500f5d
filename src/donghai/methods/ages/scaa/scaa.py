"""Statistical catch-at-age, as in ASAP 3 (Legault & Restrepo 1998).

A fishery's F is a yearly multiplier times its selectivity, and cohorts run forward from Beverton-Holt recruits. Totals
are lognormal and shares at age multinomial. The fit is by penalised likelihood, with limits from its Hessian.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from donghai.core.ages import Ages
from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Z_95, Fit
from donghai.core.stock import StockData
from donghai.core.text import say
from donghai.methods.ages import inputs
from donghai.methods.ages.minimum import NO_START, Minimum, minimum, rough_search
from donghai.methods.ages.results import Cohorts, Compared, age_fit, series_of
from donghai.methods.ages.scaa import dynamics, weighting
from donghai.methods.ages.scaa.assembly import Assembly
from donghai.methods.ages.scaa.likelihood import Likelihood, State
from donghai.methods.ages.scaa.starts import rough_sd, start
from donghai.methods.fit_settings import FitSettings

REWEIGHTINGS = 3
TOO_SCATTERED = 1.5  # times the stated SD
NUDGE = 1e-6  # of a standard error
BY_FISHERY = ("blocks", "catch_weights", "discard_weights", "first_f_penalty", "f_steps_penalty", "start_f")
BY_SURVEY = ("survey_selectivity", "survey_like", "survey_weights", "q_penalty", "q_steps_penalty", "start_q")
axes = inputs.axes


class Estimate(NamedTuple):
    assembly: Assembly
    likelihood: Likelihood
    found: Minimum
    state: State

    def nudged(self) -> Cohorts:
        """The cohorts after a small step along each independent error of the parameters."""
        whole = self.likelihood.layout.whole
        states = [self.likelihood.state(whole(self.found.x + NUDGE * error)) for error in self.found.root.T]
        return Cohorts(np.array([state.numbers for state in states]), np.array([state.f for state in states]))


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    ages, issues = inputs.ages_of(data, settings)
    result = estimate(ages, settings)
    best, nudged = Cohorts(result.state.numbers, result.state.f), result.nudged()
    noise = rng.standard_normal((settings.at_age.draws, len(nudged.f)))
    limits, moved = {}, series_of(ages, nudged, settings)
    with np.errstate(over="ignore", invalid="ignore"):
        numbers, f = (
            values * np.exp(np.tensordot(noise, _log_shifts(values, shifted), 1))
            for values, shifted in ((best.numbers, nudged.numbers), (best.f, nudged.f))
        )
        for name, values in series_of(ages, best, settings).items():
            factor = np.exp(Z_95 * np.linalg.norm(_log_shifts(values, moved[name]), axis=0))
            limits[name] = values / factor, values * factor
    return age_fit(
        data,
        ages,
        settings,
        rng,
        best,
        Cohorts(numbers, f),
        objective=result.found.value,
        compared=_compared(result),
        limits=limits,
        checks=[result.found.check()],
        issues=[*issues, *result.assembly.issues, *_weights_used(result), *_remarks(result, settings)],
    )


def estimate(ages: Ages, settings: FitSettings) -> Estimate:
    inputs.require_history(ages)
    assembly = Assembly(ages, settings.scaa)
    likelihood, pairs = Likelihood(assembly.specification), list(zip(assembly.gears, assembly.fleets, strict=True))
    with np.errstate(all="ignore"):
        x, bounds = start(likelihood, settings), likelihood.layout.bounds
    if not np.isfinite(likelihood(x)[0]):
        raise CannotFit(NO_START)
    for _ in range(REWEIGHTINGS if any(any(weighting.unstated(*pair)) for pair in pairs) else 1):
        x = rough_search(likelihood, x, bounds, rough_sd(likelihood, x))
        state, spec = likelihood.state(likelihood.layout.whole(x)), likelihood.spec
        gears = (
            weighting.reweighted(gear, assembly.fleets[at], weighting.scatter(likelihood, state, at))
            for at, gear in enumerate(spec.gears)
        )
        likelihood = Likelihood(replace(spec, gears=tuple(gears)))
    found = minimum(likelihood, x, bounds, rough_sd(likelihood, x))
    return Estimate(assembly, likelihood, found, likelihood.state(likelihood.layout.whole(found.x)))


def warm_up() -> None:
    table, column = np.ones((2, 2)), np.ones(2)
    dynamics.project(table, column, table, table, column, 0.0, True)
    dynamics.carry_back(table, table, table, column, table, table, table, column, True)


def _log_shifts(values: Floats, nudged: Floats) -> Floats:
    return (nudged - values) / np.maximum(values, 1e-300) / NUDGE


@np.errstate(all="ignore")
def _compared(result: Estimate) -> list[Compared]:
    """The totals, and the shares at age with their Pearson residuals."""
    likelihood, state, compared = result.likelihood, result.state, []
    for at, gear in enumerate(likelihood.spec.gears):
        total, expected, sizes = state.totals[at], state.shares[at], likelihood.sample_size[at, :, None]
        compared.append(Compared(gear.role, gear.name, gear.totals, total, np.log(gear.totals / total) / gear.log_sd))
        pearson = (likelihood.shares[at] - expected) / np.sqrt(expected * (1 - expected) / sizes)
        compared.append(
            Compared(gear.role, gear.name, likelihood.shares[at], expected, np.where(sizes > 0, pearson, np.nan))
        )
    return compared


def _weights_used(result: Estimate) -> list[Issue]:
    issues = []
    for at, (gear, fleet) in enumerate(zip(result.likelihood.spec.gears, result.assembly.fleets, strict=True)):
        if np.isnan(fleet.cv[np.isfinite(gear.totals)]).any():
            message = say(
                "Where {name} has no CV, its log-SD is taken as {sd:.2f}.",
                name=gear.name,
                sd=gear.log_sd[np.isnan(fleet.cv) & np.isfinite(gear.totals)].max(initial=0),
            )
            issues.append(Issue("info", message))
        if (
            assumed := np.isnan(fleet.sample_size) * result.likelihood.sample_size[at]
        ).any() and fleet.first_age < fleet.last_age:
            message = say(
                "Where {name} has no effective sample size, it is taken as {size:.0f}.",
                name=gear.name,
                size=assumed.max(),
            )
            issues.append(Issue("info", message))
        if (ratio := max(weighting.scatter(result.likelihood, result.state, at))) > TOO_SCATTERED:
            message = say(
                "{name} scatters {ratio:.1f} times as much as its CV or sample size allows, so the "
                "intervals are too narrow.",
                name=gear.name,
                ratio=ratio,
            )
            issues.append(Issue("warning", message))
    return issues


def _remarks(result: Estimate, settings: FitSettings) -> list[Issue]:
    spec, ages, issues = result.likelihood.spec, result.assembly.ages, []
    fisheries = {fleet.name for fleet in (*ages.fisheries, *ages.discards)}
    for keys, known in (BY_FISHERY, fisheries), (BY_SURVEY, inputs.survey_names(ages, settings)):
        issues += inputs.unknown_fleets("scaa", {key: getattr(settings.scaa, key) for key in keys}, known)
    if spec.expected_recruits_term and spec.recruit_deviations.weight:
        message = say(
            "ASAP's likelihood constants include a term that biases recruitment low. To leave it out, "
            "set `scaa.expected_recruits_term` to false."
        )
        issues.append(Issue("warning", message))
    if (result.state.selected * result.likelihood.capped > spec.highest_f).any():
        issues.append(Issue("warning", say("F reaches its limit of {f:g}, so the fit may be wrong.", f=spec.highest_f)))
    return issues
