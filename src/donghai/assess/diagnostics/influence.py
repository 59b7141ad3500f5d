"""How much of the answer is the prior?"""

from collections.abc import Iterator
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from donghai.assess.fitting import Fitting
from donghai.assess.scenarios import OPEN_WINDOW
from donghai.assess.sensitivity import refit
from donghai.core.arrays import Floats
from donghai.core.fit import Check, Fit, Interval
from donghai.core.priors import moved
from donghai.core.tables import Row
from donghai.core.text import say, sentences
from donghai.methods.method import Method

SMALL_SHIFT = 0.25  # of B/Bmsy, when the prior on terminal depletion is opened
TIGHT_SPAN = 4.0  # the upper limit of B/Bmsy over the lower
WIDEST_SPAN = 10.0  # SPiCT's guideline
MUTE_CV = 1e6
LEAST_WEIGHT = 0.2  # narrowing an interval by a third moves it about this much
CONFLICT_PROBABILITY, AGREEING_PROBABILITY = 0.05, 0.25
OLDEST_INDEX = 3  # years before the last


def prior_posterior(fit: Fit) -> list[Row]:
    """Ranges of r and k stand for lognormals two SDs either side; that of terminal depletion for a uniform."""
    if not (fit.draws and fit.priors) or (depletion := fit.terminal_depletion) is None:
        return []
    rows = []
    for name, prior, draws in (("r", fit.priors.r, fit.draws.values["r"]), ("k", fit.priors.k, fit.draws.values["k"])):
        logs = NormalDist(np.log(prior.lower * prior.upper) / 2, np.log(prior.upper / prior.lower) / 4)
        limits = [np.exp(logs.inv_cdf(share)) for share in (0.5, 0.025, 0.975)]
        rows.append(_row(name, limits, fit.estimates[name], np.array([logs.cdf(x) for x in np.log(draws)])))
    lower, width = fit.priors.end.lower, fit.priors.end.upper - fit.priors.end.lower
    limits = [lower + share * width for share in (0.5, 0.025, 0.975)]
    return [*rows, _row("b_k", limits, Interval.of(depletion), (depletion - lower) / width)]


def _row(quantity: str, prior: list[float], posterior: Interval, shares_below: Floats) -> Row:
    names = ("prior", "prior_lower", "prior_upper", "posterior", "posterior_lower", "posterior_upper")
    return {"quantity": quantity, **dict(zip(names, (*prior, *posterior), strict=True)), "moved": moved(shares_below)}


def depletion_checks(base: Fitting, method: str) -> Iterator[Check]:
    """Refit with no assumption on the last year's depletion, and see what the data say alone."""
    fit, opened = base.fits[method], {"priors.end": OPEN_WINDOW}
    if not (priors := base.priors_of(method)) or not fit.draws:
        return
    free = refit(base, opened).fit(method)
    if not (free and free.converged and (last := free.terminal_depletion) is not None):
        yield Check(
            "prior_influence", "warn", np.nan, say("Without the prior on terminal depletion there is no answer.")
        )
        return
    alone = free.estimates["b_bmsy"]
    shift = alone.estimate / fit.estimates["b_bmsy"].estimate - 1
    held = bool(fit.index_fits) and abs(shift) <= SMALL_SHIFT and alone.upper <= TIGHT_SPAN * alone.lower
    without = say(
        "Without the prior on terminal depletion, B/Bmsy is {estimate:.2f} ({lower:.2f}–{upper:.2f}).",
        **alone._asdict(),
    )
    yield Check("prior_influence", "pass" if held else "warn", shift, without)
    if not fit.index_fits:
        return

    # The other priors alone can give a tight answer, so see that it is the index that does.
    muted = tuple(replace(index, cv=np.full(len(index.cv), MUTE_CV)) for index in base.raw.indices)
    deaf = refit(base, opened, replace(base.raw, indices=muted)).fit(method)
    if deaf and deaf.draws and free.draws:
        unheard = np.sort(deaf.draws.b_bmsy[:, -1])
        weight = moved(np.searchsorted(unheard, free.draws.b_bmsy[:, -1]) / len(unheard))
        if weight < LEAST_WEIGHT:
            yield Check("index_weight", "warn", weight, say("The status is much the same without the index."))
            return
        yield Check("index_weight", "pass", weight, say("The index changes what catch and priors alone would say."))

    if not priors.end.lower:
        yield Check("prior_conflict", "pass", 1.0, say("No terminal depletion is assumed, so none can conflict."))
        return
    inside = float(priors.end.holds(last).mean())
    if inside < CONFLICT_PROBABILITY:
        against = say("The index puts the stock outside the depletion that was assumed for the last year.")
        yield Check("prior_conflict", "fail", inside, sentences(against, without))
    else:
        message = say("The index gives the assumed terminal depletion a probability of {chance:.0%}.", chance=inside)
        yield Check("prior_conflict", "pass" if inside >= AGREEING_PROBABILITY else "warn", inside, message)


def age_check(newest: int, last_year: int) -> Check:
    message = say("The newest index value is from {year}.", year=newest)
    return Check("index_age", "pass" if last_year - newest <= OLDEST_INDEX else "warn", last_year - newest, message)


def index_checks(fit: Fit) -> Iterator[Check]:
    """Is there a recent index, and can the priors of r and k be squared with it?"""
    if not fit.index_fits:
        return
    newest = max(int(fit.years[~np.isnan(index.observed)][-1]) for index in fit.index_fits)
    yield age_check(newest, int(fit.years[-1]))
    for name in ("r", "k") if fit.priors else ():
        prior, (estimate, lower, upper) = getattr(fit.priors, name), fit.estimates[name]
        if upper < prior.lower or lower > prior.upper:
            message = say("The data put {name} wholly outside its prior. Check the prior and the units.", name=name)
            yield Check("range_conflict", "fail", estimate, message)


def width_check(method: Method, fit: Fit) -> Iterator[Check]:
    _, lower, upper = fit.estimates["b_bmsy"]
    span = upper / lower if lower > 0 else np.inf
    if not (method.intervals and lower < upper):
        yield Check("interval_width", "warn", np.nan, say("B/Bmsy has no interval."))
    elif span <= TIGHT_SPAN:
        yield Check("interval_width", "pass", span, say("The 95% interval of B/Bmsy lies within a factor of four."))
    elif span <= WIDEST_SPAN:
        yield Check("interval_width", "warn", span, say("The 95% interval of B/Bmsy spans more than a factor of four."))
    else:
        yield Check("interval_width", "fail", span, say("The 95% interval of B/Bmsy spans more than a factor of ten."))
