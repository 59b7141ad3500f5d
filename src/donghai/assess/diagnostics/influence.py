"""How much of the answer is the prior?"""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from donghai.assess.fitting import Fitting
from donghai.assess.scenarios import OPEN_WINDOW
from donghai.assess.sensitivity import refit
from donghai.core.arrays import Floats
from donghai.core.fit import Check, Fit, Interval
from donghai.core.tables import Row
from donghai.core.text import say

BINS = 10
SMALL_SHIFT = 0.25  # of B/Bmsy, when the end window is opened
TIGHT_SPAN = 4.0  # the upper limit of B/Bmsy over the lower
WIDEST_SPAN = 10.0  # SPiCT's guideline


def moved(shares_below: Floats) -> float:
    """1 less the overlap of prior and posterior, given the prior's distribution function at each posterior draw."""
    outside = (shares_below < 0) | (shares_below > 1)
    posterior = np.histogram(shares_below[~outside], BINS, (0, 1))[0] / len(shares_below)
    return float(1 - np.minimum(posterior, 1 / BINS).sum())


def prior_posterior(fit: Fit) -> list[Row]:
    """Ranges of r and k stand for lognormals two SDs either side; the end window stands for a uniform."""
    if not (fit.draws and fit.priors):
        return []
    rows = []
    for name, prior, draws in (("r", fit.priors.r, fit.draws.r), ("k", fit.priors.k, fit.draws.k)):
        logs = NormalDist(np.log(prior.lower * prior.upper) / 2, np.log(prior.upper / prior.lower) / 4)
        limits = [np.exp(logs.inv_cdf(share)) for share in (0.5, 0.025, 0.975)]
        rows.append(_row(name, limits, fit.estimates[name], np.array([logs.cdf(x) for x in np.log(draws)])))
    lower, width = fit.priors.end.lower, fit.priors.end.upper - fit.priors.end.lower
    limits = [lower + share * width for share in (0.5, 0.025, 0.975)]
    return [*rows, _row("b_k", limits, fit.estimates["b_k"], (fit.draws.b_k[:, -1] - lower) / width)]


def _row(quantity: str, prior: list[float], posterior: Interval, shares_below: Floats) -> Row:
    names = ("prior", "prior_lower", "prior_upper", "posterior", "posterior_lower", "posterior_upper")
    return {"quantity": quantity, **dict(zip(names, (*prior, *posterior), strict=True)), "moved": moved(shares_below)}


def window_checks(base: Fitting, method: str) -> Iterator[Check]:
    """Refit with no assumption on the last year's depletion, and see what the data say alone."""
    fit = base.fits[method]
    if not fit.priors or "b_k" not in fit.estimates:
        return
    free = refit(base, {"priors.end": OPEN_WINDOW, "priors.from_lbb": False}).fit(method)
    if not (free and free.converged):
        yield Check("prior_influence", "warn", np.nan, say("Without the end window there is no answer."))
        return
    alone, window = free.estimates["b_bmsy"], fit.priors.end
    shift = alone.estimate / fit.estimates["b_bmsy"].estimate - 1
    held = abs(shift) <= SMALL_SHIFT and alone.upper <= TIGHT_SPAN * alone.lower
    message = say("Without the end window, B/Bmsy is {estimate:.2f} ({lower:.2f}–{upper:.2f}).", **alone._asdict())
    yield Check("prior_influence", "pass" if held else "warn", shift, message)

    if fit.index_fits and free.draws:
        last = free.draws.b_k[:, -1]
        inside = float(((last >= window.lower) & (last <= window.upper)).mean())
        if inside < 0.05:
            message = say("The index puts the stock outside the depletion that was assumed for the last year.")
            yield Check("prior_conflict", "fail", inside, message)
        else:
            message = say("The index gives the assumed end window a chance of {chance:.0%}.", chance=inside)
            yield Check("prior_conflict", "pass" if inside >= 0.25 else "warn", inside, message)


def width_check(fit: Fit) -> Iterator[Check]:
    _, lower, upper = fit.estimates["b_bmsy"]
    if not lower < upper:
        yield Check("interval_width", "warn", np.nan, say("B/Bmsy has no interval."))
    elif upper <= WIDEST_SPAN * lower:
        yield Check("interval_width", "pass", upper / lower, say("The limits of B/Bmsy lie within a factor of ten."))
    else:
        span = upper / lower if lower > 0 else np.nan
        yield Check("interval_width", "fail", span, say("The limits of B/Bmsy lie more than a factor of ten apart."))
