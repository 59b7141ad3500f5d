"""The delay-difference model (Deriso 1980, Schnute 1985), with the likelihood of SAMtool's.

The dynamics are those of `populations.delay_difference`. F takes each year's catch, and recruits are multiplied by
exp(ε - τ²/2). With indices I and mean weights w, the objective is

    Σ ½((ln I - ln qB) / σ)² + Σ ½((ln w - ln B/N) / σ)² + Σ ½(ε / τ)²

SAMtool minimises it over R0 and the ε. We integrate over those, M, steepness and the first depletion.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Log
from donghai.core.fit import Z_95, Check, Fit, Interval, Outcome
from donghai.core.stock import StockData
from donghai.core.text import say
from donghai.methods.fit_settings import FitSettings
from donghai.methods.index.delay_difference.inputs import Series, growth_of, membership, problem_of, series_of
from donghai.methods.index.delay_difference.least_squares import LARGEST_B0, Problem
from donghai.methods.index.delay_difference.outputs import result
from donghai.methods.index.delay_difference.posterior import MSY, M, Posterior, Priors, sample
from donghai.populations.delay_difference import HIGHEST_F
from donghai.populations.mortality import required_mortality

STARTS = np.geomspace(5, 500, 8)  # of B0, over the highest catch
SEARCH, SAME_COST = (200, 1e-11), 0.01  # the most steps, and the gain that is worth another
ENOUGH_ESS, LEAST_ESS = 50, 15
WEAK_DATA = 0.35  # the posterior's SD of ln MSY over the prior's
LARGE_BIAS = 0.3
FEW_DRAWS, MANY_DRAWS = 0.05, 0.25


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    assert data.catch
    own, log = settings.delay_difference, Log()
    series = series_of(data, settings, log)
    given = problem_of(data, series, settings, log)
    priors = Priors(required_mortality(settings).log_sd, own.steepness_error, settings.priors.start or (1, 1))
    posterior = sample(given, priors, None if own.as_package else membership(series), own.draws, rng)
    _note_widening(series, posterior.problem.sd / given.sd, log)
    best, convergence = _search(given, rng) if own.as_package else (None, _enough_draws(posterior))
    found = result(
        posterior.problem, posterior.theta, series, data.catch.years, None if best is None else (given, best)
    )
    objective = {} if best is None else {"objective": Interval(_objective(given, best))}
    checks = (convergence, *_checks(posterior, given, best))
    return replace(found, estimates=found.estimates | objective, checks=checks, issues=tuple(log.issues))


def axes(data: StockData, settings: FitSettings) -> dict[str, list[Any]]:
    """Only where it may lead: its limits already span M and steepness, and a refit is dear."""
    own = settings.delay_difference
    if settings.methods == "auto" and settings.headline != "delay_difference":
        return {}
    k = growth_of(settings, Log()).k
    return {
        "mortality.factor": [round(settings.mortality.factor * factor, 3) for factor in (0.75, 1.25)],
        "delay_difference.steepness": [h for h in (0.5, 0.95) if h != own.steepness],
    } | ({} if own.recruit_kg else {"delay_difference.recruit_age": [age for age in (k - 1, k + 1) if age]})


def _search(problem: Problem, rng: np.random.Generator) -> tuple[Floats, Check]:
    """The best fit, from stocks of many sizes with jittered recruits."""
    unit = np.log(problem.catch.max() / problem.dynamics.unfished)
    starts = np.column_stack([unit + np.log(STARTS), rng.normal(0, 0.3, (len(STARTS), problem.centre.size))])
    ends = problem.rows(np.zeros(len(STARTS), int)).solve(starts, *SEARCH)
    best, agreeing = ends.theta[[ends.cost.argmin()]], int((ends.cost - ends.cost.min() < SAME_COST).sum())
    if best[0, 0] > unit + np.log(0.9 * LARGEST_B0):
        raise CannotFit(say("The index does not fall with the catch, so it cannot tell how large the stock is."))
    message = say("{agreeing} of {count} starts reached the best fit.", agreeing=agreeing, count=len(STARTS))
    return best, Check("convergence", "pass" if agreeing > 1 else "fail", agreeing / len(STARTS), message)


def _objective(problem: Problem, best: Floats) -> float:
    """With SAMtool's constants: those of the mean weights, and of a deviation in every year."""
    sds = [*problem.sd[problem.is_weight], *filter(None, [problem.recruitment_sd] * len(problem.catch))]
    return float(problem.quadratic(best)[0][0] + np.log(np.sqrt(2 * np.pi) * np.array(sds)).sum())


def _note_widening(series: list[Series], factors: Floats, log: Log) -> None:
    for one, factor in zip(series, factors[membership(series).argmax(axis=0)], strict=True):
        if factor > 1.1:
            message = say(
                "The errors of {name} are widened {factor:.1f} times, to match its scatter.",
                name=one.name or say("mean weight"),
                factor=factor,
            )
            log.note(message)


def _enough_draws(posterior: Posterior) -> Check:
    outcome: Outcome = "pass" if posterior.ess >= ENOUGH_ESS else "warn" if posterior.ess >= LEAST_ESS else "fail"
    message = say("The draws are worth {count:.0f} independent ones.", count=posterior.ess)
    return Check("convergence", outcome, posterior.ess, message)


def _checks(posterior: Posterior, given: Problem, best: Floats | None) -> Iterator[Check]:
    problem, theta = (posterior.problem, posterior.theta) if best is None else (given, best)
    history = problem.history(theta)
    share = float(np.mean((history.f > 0.99 * HIGHEST_F).any(axis=0)))
    if share < 0.5:
        yield Check("bounds", "pass", share, say("The stock is large enough to give the catch that was taken."))
    else:
        yield Check("bounds", "fail", share, say("The best fit only just allows the catch that was taken."))

    endless = float(np.mean(posterior.problem.dynamics.fmsy > 0.99 * HIGHEST_F))
    message = say(
        "In {share:.0%} of the draws, yield still rises at the highest F, so there is no Fmsy. The model lets every "
        "fish spawn before it is caught.",
        share=endless,
    )
    yield Check(
        "fmsy_found", "pass" if endless <= FEW_DRAWS else "warn" if endless < MANY_DRAWS else "fail", endless, message
    )

    if (spread := float(posterior.scores[:, MSY].std())) < WEAK_DATA:
        yield Check("prior_influence", "pass", spread, say("The data, more than its prior, decide MSY."))
    else:
        message = say("The data say little of the stock's size. A heavily fished stock then looks better than it is.")
        yield Check("prior_influence", "warn", spread, message)

    shift, m = float(np.median(posterior.scores[:, M])), np.median(posterior.problem.dynamics.m)
    message = say("The fit has an M of {m:.2g}, where {given:.2g} was expected.", m=m, given=given.dynamics.m[0])
    yield Check("m_conflict", "pass" if abs(shift) < Z_95 else "fail", shift, message)

    if problem.is_weight.any():
        bias = float(problem.gaps(theta, history)[:, problem.is_weight].mean())
        message = say("The mean weights are {ratio:.2f} times those that the model expects.", ratio=np.exp(bias))
        yield Check("mean_weight_fit", "pass" if abs(bias) < LARGE_BIAS else "fail", bias, message)
