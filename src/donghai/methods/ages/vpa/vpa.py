"""Virtual population analysis (Gulland 1965; Pope 1972), tuned as in ADAPT (Gavaris 1988).

Given the last year's F, each cohort's catches give its numbers in every earlier year:

    N(a, y) = N(a + 1, y + 1) exp(M) + C(a, y) exp(M / 2)

That F is chosen so that the numbers follow the surveys, with the ridge penalty of Okamura et al. (2017) if asked for.
With no survey it is the mean of the years before. Limits come from a bootstrap of the surveys' residuals.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from donghai.core.ages import Ages
from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Check, Fit
from donghai.core.stock import StockData
from donghai.core.text import say
from donghai.core.years import spans
from donghai.methods.ages.inputs import ages_of, axes, jittered, survey_names, unknown_fleets
from donghai.methods.ages.results import Cohorts, age_fit
from donghai.methods.ages.vpa import VpaSettings
from donghai.methods.ages.vpa.back_calculation import Catches
from donghai.methods.ages.vpa.terminal_f import HIGHEST_F, LOWEST_F, TerminalRule
from donghai.methods.ages.vpa.tuning import Tuning
from donghai.methods.fit_settings import FitSettings

__all__ = ["axes", "fit"]

FEWEST_AGES = 3
START_F = 0.3
LATELY = 3  # years within which a survey must have seen a cohort, for its F to be estimated
RUNAWAY = 1000  # times an age's median numbers


class Precision(NamedTuple):
    step: float  # in ln F, at which the search stops
    rounds: int
    difference: float  # in ln F, for the slopes
    settling: float  # of the rule for the ages that are not estimated


FINE, ROUGH = Precision(1e-7, 300, 1e-6, 1e-12), Precision(1e-2, 15, 1e-2, 1e-4)


@dataclass(frozen=True)
class Analysis:
    """Of the data as they are, or of all draws of the bootstrap at once."""

    catches: Catches
    rule: TerminalRule
    tuning: Tuning
    recruits: dict[int, float]  # that are given, by the year's place
    errors: Floats  # of the rule, by draws and ages

    def of_draws(self, chosen: Ints) -> Self:
        catches = replace(self.catches, numbers=self.catches.numbers[chosen])
        return replace(self, catches=catches, tuning=self.tuning.of_draws(chosen), errors=self.errors[chosen])

    def cohorts(self, ln_f: Floats, start: Floats, precision: Precision) -> tuple[Cohorts, Floats, bool]:
        """With the rule's own F of the last year, and whether that settled."""
        terminal, settled = self.rule.settled(
            self.catches, np.exp(ln_f), start, self.errors, precision.settling, 5 * precision.rounds
        )
        numbers, f = self.catches.back(terminal)
        for year, recruits in self.recruits.items():
            self.catches.replace_cohort(numbers, f, year, recruits)
        return Cohorts(numbers, f), terminal, settled

    def terms(self, ln_f: Floats, start: Floats, precision: Precision) -> tuple[Floats, Floats, Floats, Floats]:
        """The objective; the terms whose squares are in it, and their weights; and the last year's F."""
        (numbers, f), terminal, _ = self.cohorts(ln_f, start, precision)
        residuals, ridge, penalised = self.tuning.residuals(numbers, f), self.tuning.settings.ridge, terminal[..., :-1]
        misfit, weights = self.tuning.misfit(residuals)
        return (
            (1 - ridge) * misfit + ridge * (penalised**2).sum(axis=-1),
            np.concatenate([*residuals, penalised], axis=-1),
            np.concatenate([(1 - ridge) * weights, np.full(penalised.shape, ridge)], axis=-1),
            terminal,
        )

    def tuned(self, ln_f: Floats, terminal: Floats, precision: Precision) -> tuple[Floats, Floats, bool]:
        """Levenberg and Marquardt's search, for each draw. Gives ln F, the last year's F, and whether all ended."""
        ln_f, terminal, unit = ln_f.copy(), terminal.copy(), np.eye(ln_f.shape[-1])
        active, damping = np.arange(len(ln_f) if len(unit) else 0), np.full(len(ln_f), 1e-3)
        for _ in range(precision.rounds):
            if not len(active):
                break
            own, now = self.of_draws(active), ln_f[active]
            nudged = now + precision.difference * np.vstack([0 * unit[0], unit])[:, None]
            objective, terms, weights, settled = own.terms(nudged, terminal[active], precision)
            slopes = np.moveaxis((terms[1:] - terms[0]) / precision.difference, 0, 1)
            weighted = slopes * weights[0][:, None]
            curvature = weighted @ slopes.mT + damping[active, None, None] * unit
            step = -np.linalg.solve(curvature, weighted @ terms[0][..., None])[..., 0]
            trial = np.clip(
                now + step / np.maximum(np.abs(step).max(axis=-1, keepdims=True), 1), *np.log([LOWEST_F, HIGHEST_F])
            )
            tried, _, _, moved = own.terms(trial, settled[0], precision)
            better = tried <= objective[0]
            ln_f[active], terminal[active] = (
                np.where(better[:, None], trial, now),
                np.where(better[:, None], moved, settled[0]),
            )
            damping[active] = np.where(better, damping[active] / 3, np.maximum(damping[active] * 10, 0.1))
            active = active[np.abs(trial - now).max(axis=-1) > precision.step]
        return ln_f, terminal, not len(active)


class Solution(NamedTuple):
    ages: Ages
    analysis: Analysis
    ln_f: Floats
    terminal: Floats
    best: Cohorts
    convergence: Check
    issues: list[Issue]


def solve(data: StockData, settings: FitSettings) -> Solution:
    """The best fit, with no bootstrap."""
    own: VpaSettings = settings.vpa
    ages, issues = ages_of(data, settings)
    named = {"power": own.power, "shared_sd": sum(own.shared_sd, ())}
    issues += unknown_fleets("vpa", named, survey_names(ages, settings))
    ages = _years_of_catch(ages, own, issues)
    caught, tuning = _without_zeros(ages, issues), Tuning.of(ages, own, issues)
    catches, rule = Catches(caught[None], ages.m, ages.plus_group, own.equation == "pope"), _rule(ages, tuning, own)
    recruits = {int(year - ages.years[0]): value for year, value in own.recruits.items() if year in ages.years}
    if unused := sorted(set(own.recruits) - set(ages.years.tolist())):
        issues.append(Issue("warning", say("`vpa.recruits` of {years} lie outside the fit.", years=spans(unused))))
    analysis = Analysis(catches, rule, tuning, recruits, np.ones((1, len(ages.ages))))

    start = jittered(np.full((1, rule.count + len(ages.ages)), np.log(START_F)), settings)
    ln_f, terminal, ended = analysis.tuned(start[:, : rule.count], np.exp(start[:, rule.count :]), FINE)
    (numbers, f), terminal, settled = analysis.cohorts(ln_f, terminal, FINE)
    best = Cohorts(numbers[0], f[0])
    return Solution(ages, analysis, ln_f, terminal, best, _convergence(best, ended and settled), issues)


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    own: VpaSettings = settings.vpa
    ages, analysis, ln_f, terminal, best, convergence, issues = solve(data, settings)
    catches, rule, tuning, caught = analysis.catches, analysis.rule, analysis.tuning, analysis.catches.numbers[0]
    residuals = tuning.residuals(best.numbers, best.f)
    if not tuning.series:
        issues.append(
            Issue("warning", say("With no survey, the last year's F is assumed to be that of the years before."))
        )

    count, errors = settings.at_age.draws, rule.errors(best.numbers, best.f)
    noisy = caught * np.exp(np.sqrt(np.log1p(own.catch_cv**2)) * rng.standard_normal((count, *caught.shape)))
    resampled = tuning.resampled(residuals, rule.count, count, rng)
    bootstrap = Analysis(replace(catches, numbers=noisy), rule, resampled, analysis.recruits, rng.choice(errors, count))
    drawn_ln_f, drawn_terminal, _ = bootstrap.tuned(ln_f.repeat(count, 0), terminal.repeat(count, 0), ROUGH)
    draws = bootstrap.cohorts(drawn_ln_f, drawn_terminal, ROUGH)[0]
    return age_fit(
        data,
        ages,
        settings,
        rng,
        best,
        Cohorts(_centred(draws.numbers, best.numbers), _centred(draws.f, best.f)),
        objective=float(analysis.terms(ln_f, terminal, FINE)[0][0]) if tuning.series else 0.0,
        compared=tuning.compared(residuals),
        checks=[convergence],
        issues=issues,
        pope=catches.pope,
    )


def _centred(draws: Floats, best: Floats) -> Floats:
    """A refit repeats any bias of the fit, such as the ridge's, which must not count twice."""
    middle = np.median(draws, axis=0)
    return draws * np.divide(best, middle, out=np.ones_like(best), where=middle > 0)


def _years_of_catch(ages: Ages, own: VpaSettings, issues: list[Issue]) -> Ages:
    first, last = ages.catch_years[[0, -1]].tolist()
    if outside := [year for year in ages.years.tolist() if not first <= year <= last]:
        issues.append(
            Issue(
                "info", say("The surveys of {years} have no catch beside them, and are not used.", years=spans(outside))
            )
        )
    ages = ages.within(first, last)
    if gaps := ages.years[~(ages.catch_numbers > 0).any(axis=1)].tolist():
        raise CannotFit(
            say("There is no catch at age in {years}. Add it, or set a later first year.", years=spans(gaps))
        )
    if len(ages.ages) < FEWEST_AGES or len(ages.years) < own.recent_years + 3:
        raise CannotFit(say("It needs at least three ages and {count} years.", count=own.recent_years + 3))
    return ages


def _without_zeros(ages: Ages, issues: list[Issue]) -> Floats:
    """A cohort is counted back from its last catch, which must therefore be above zero."""
    caught = np.nan_to_num(ages.catch_numbers)
    if not caught[:, -2:].any(axis=0).all():
        raise CannotFit(say("No fish of the oldest ages were caught. Set a younger `plus_group` under `ages`."))
    least = np.where(caught > 0, caught, np.inf).min(axis=0)
    is_last = (ages.years[:, None] == ages.years[-1]) | (ages.ages >= ages.ages[-2])
    if count := int((is_last & (caught == 0)).sum()):
        message = say(
            "Zero catches in the last year or the oldest two ages are set to half the age's least: {count}.",
            count=count,
        )
        issues.append(Issue("warning", message))
    if count := int(np.isnan(ages.catch_numbers).sum()):
        issues.append(
            Issue("warning", say("Catches at age that are not known are taken as zero: {count}.", count=count))
        )
    return np.where(is_last & (caught == 0), np.where(np.isinf(least), least.min(), least) / 2, caught)


def _rule(ages: Ages, tuning: Tuning, own: VpaSettings) -> TerminalRule:
    count, last = len(ages.ages), len(ages.years) - 1
    seen = [
        one.age + last - year
        for one in tuning.series
        if one.age is not None
        for year in one.places
        if year > last - LATELY
    ]
    free = (np.isin(np.arange(count), seen) | (own.terminal_f == "free")) & (np.arange(count) < count - 1)
    unfished = ~(ages.catch_numbers[-own.recent_years - 1 :] > 0).all(axis=0) & (np.arange(count) < count // 2)
    if not tuning.series:
        return TerminalRule("nothing", free, unfished, own.recent_years)
    by_age = own.terminal_f != "scaled" and (free & ~unfished).any()
    return TerminalRule("free" if by_age else own.selectivity_over, free, unfished, own.recent_years)


def _convergence(best: Cohorts, ended: bool) -> Check:
    if not ended:
        return Check("convergence", "fail", np.nan, say("The search for the last year's F did not settle."))
    if (best.f[-1] > 0.99 * HIGHEST_F).any() or (best.numbers[-1] > RUNAWAY * np.median(best.numbers, axis=0)).any():
        message = say("The last year's F runs to zero or without bound at some age: the data do not determine it.")
        return Check("convergence", "fail", np.nan, message)
    return Check("convergence", "pass", np.nan, say("The search for the last year's F settled."))
