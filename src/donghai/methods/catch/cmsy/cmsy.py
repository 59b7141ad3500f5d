"""CMSY: r, k, MSY and status from catch, resilience and three windows of depletion.

Froese, Demirel, Coro, Kleisner and Winker (2017), Fish and Fisheries 18:506, as in their program of November 2019.

    P[t+1] = P[t] + r P (1 - P) min(1, 4 P) exp(ε) - c[t] exp(ζ) / k

P is B/k, c is smoothed catch, and ε and ζ are normal. A pair of r and k drawn from the priors is viable if, from some
start, a trajectory never collapses and passes through the priors on intermediate and terminal depletion.

A covariate x multiplies production by exp(θ x[t]) only if θ is fixed: catch alone cannot estimate it.
"""

from dataclasses import replace

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue, Log
from donghai.core.fit import Check, Draws, Fit, Interval, Outcome, band
from donghai.core.priors import Prior, Priors
from donghai.core.stock import Catch, StockData
from donghai.core.text import say
from donghai.methods.catch.cmsy.search import Search, search
from donghai.methods.catch.cmsy.trials import Design, Round
from donghai.methods.catchability import q_prior
from donghai.methods.covariate_results import EFFECT, covariate_tables, effect_axes
from donghai.methods.fit_settings import FitSettings
from donghai.populations.production import CMSY_TAPER, Production, taper_factor

R_QUANTILES = (0.75, 0.9875)  # the estimate and its upper limit: catch cannot rule out a low r with a large k
K_QUANTILES = (0.25, 0.0125)
TRAJECTORIES = 4_000
CATCH_CV_OF_2016 = 0.1


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    assert data.catch and data.priors
    catch = data.catch
    fixed = data.productivity if data.productivity and not data.productivity.effect_sd else None
    factors, reference = (fixed.yearly(fixed.effect), float(fixed.at_reference(fixed.effect))) if fixed else (1.0, 1.0)
    found = search(catch, data.priors, settings.cmsy, rng, factors)
    if not found.found:
        raise CannotFit(
            say("No pair of r and k can give this catch and end within the prior on B/k. Check the priors.")
        )

    viable_r = np.concatenate([trials.r[trials.viable] for trials in found.rounds])
    viable_k = np.concatenate([trials.k[trials.viable] for trials in found.rounds])
    r, k = _mirrored(viable_r, R_QUANTILES), _mirrored(viable_k, K_QUANTILES)
    box = (viable_r >= r.lower) & (viable_r <= r.upper) & (viable_k >= k.lower) & (viable_k <= k.upper)
    msy = Interval.of((viable_r * viable_k / 4)[box if box.any() else ...])

    draws = _draws(found.rounds, catch, reference, rng)
    b_k = band(draws.b_bmsy) / 2
    median, lowest, highest = b_k
    harvest_rate = catch.tonnes / (np.array([median, highest, lowest]) * k.estimate)  # least where biomass is most
    f_fmsy = harvest_rate / (reference * r.estimate / 2 * taper_factor(median, CMSY_TAPER))
    biomass = band(draws.b_bmsy * draws.population.bmsy[:, None])
    biomass[0] = b_k[0] * k.estimate
    biomass[1:] = biomass.min(axis=0), biomass.max(axis=0)
    status = {"b_k": b_k, "b_bmsy": 2 * b_k, "f_fmsy": f_fmsy}

    priors = found.priors
    if found.widened:  # catch is smoothed more, and the rule for q rests on it
        by_rule = [index for index in data.indices if index.name in priors.q and not priors.q[index.name].given]
        q = {index.name: q_prior(index, catch, priors, settings.priors, Log()) for index in by_rule}
        priors = replace(priors, q=priors.q | q)
    check, yearly_msy = _viable_pairs(found), [_times(msy, factor) for factor in np.ravel(factors)]
    return Fit(
        estimates={
            "r": r,
            "k": k,
            "msy": _times(msy, reference),
            "bmsy": _times(k, 1 / 2),
            "fmsy": _times(r, reference / 2),
            **{name: Interval(*rows[:, -1].tolist()) for name, rows in status.items()},
        },
        years=catch.years,
        trajectories={**status, "b": biomass},
        draws=draws,
        priors=priors,
        checks=(check,),
        issues=(Issue("warning", check.message),) if found.widened or found.dropped_mid else (),
        tables=covariate_tables(fixed, np.array([fixed.effect]), yearly_msy) if fixed else {},
    )


def axes(data: StockData, settings: FitSettings) -> dict[str, list]:
    own = {"cmsy.catch_cv": [CATCH_CV_OF_2016]} if settings.cmsy.catch_cv != CATCH_CV_OF_2016 else {}
    sd = data.productivity and data.productivity.effect_sd
    return own | ({EFFECT: [-sd, sd]} if sd else effect_axes(data))


def warm_up() -> None:
    anything = Prior(0.1, 1.0, "", year=1)
    catch = Catch(np.arange(2), np.ones(2), ())
    priors = Priors(anything, anything, anything, anything, anything)
    Round(catch, priors, Design(1, 0, 0), np.random.default_rng(0)).replay(np.arange(0))


def _times(interval: Interval, factor: float) -> Interval:
    return Interval(*(factor * value for value in interval))


def _mirrored(values: Floats, quantiles: tuple[float, float]) -> Interval:
    """An estimate and one limit from quantiles; the other limit is as far from it on the log scale."""
    estimate, limit = np.quantile(values, quantiles).tolist()
    return Interval(estimate, *sorted((limit, estimate**2 / limit)))


def _draws(rounds: list[Round], catch: Catch, reference: float, rng: np.random.Generator) -> Draws:
    """An even sample of all viable trajectories. The population's production is `reference` times the mean."""
    ends = np.cumsum([trials.count for trials in rounds])
    chosen = np.sort(rng.choice(ends[-1], min(ends[-1], TRAJECTORIES), replace=False))
    by_round = np.split(chosen, np.searchsorted(chosen, ends[:-1]))
    parts = [trials.replay(own - end + trials.count) for trials, own, end in zip(rounds, by_round, ends, strict=True)]
    order = rng.permutation(len(chosen))  # so that any leading part is a fair sample too
    r, k, b_k = (np.concatenate(part)[order] for part in zip(*parts, strict=True))
    process_sd = np.repeat([trials.design.process_sd for trials in rounds], [len(own) for own in by_round])[order]
    population = Production(reference * r, k, b_k[:, -1], process_sd, taper=CMSY_TAPER, noisy_production=True)
    draws = population.as_draws(b_k, catch.tonnes[-1] / population.biomass / population.fmsy)
    return replace(draws, values=draws.values | {"r": r})


def _viable_pairs(found: Search) -> Check:
    outcome: Outcome = "warn"
    if found.dropped_mid:
        outcome, message = (
            "fail",
            say("CMSY found viable pairs only without the prior on intermediate depletion. Check the priors."),
        )
    elif found.widened:
        message = say("CMSY found so few viable pairs that it doubled its errors. Catch and priors agree poorly.")
    elif len(found.rounds) > 1:
        message = say("CMSY needed further rounds to find enough viable pairs.")
    else:
        outcome, message = "pass", say("CMSY found enough viable pairs in its first round.")
    return Check("viable_pairs", outcome, found.viable_pairs, message)
