"""Catch-MSY (Martell & Froese 2013), in the form of the R package fishmethods.

    B[t+1] = (B[t] + r B[t] (1 - B[t]/k) - C[t]) exp(v),   v ~ N(0, process_sd)

r, k and the first B/k are uniform. A draw is viable if B stays in (0, k] and ends in the prior on terminal depletion.
MSY = rk/4.

Blind draws of k are seldom viable, and for a collapsed stock almost never. So each draw of the rest is given the span
of k that ends in the window, a k from that span, and the span's width as its weight. The distribution is the same.
"""

from typing import Any

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import Issue
from donghai.core.fit import Fit
from donghai.core.numerics import importance
from donghai.core.numerics.compiled import kernel
from donghai.core.numerics.roots import solve
from donghai.core.priors import Prior, Priors
from donghai.core.stock import Catch, StockData
from donghai.core.text import say
from donghai.methods.catch.catch_msy import CatchMsySettings
from donghai.methods.catch.reduction import (
    catch_and_priors,
    depletion_position,
    summaries,
    up_to_unfished,
    viable_check,
)
from donghai.methods.fit_settings import FitSettings
from donghai.populations.life import caught_share
from donghai.populations.mortality import natural_mortality
from donghai.populations.production import Production

K_OVER_LARGEST_CATCH = (1, 100)
MOST_ROUNDS = 4
LEAST_VIABLE_PRIOR = 1e-4


def project(catch: Floats, r: Floats, k: Floats, start: Floats, error: Floats | None = None) -> Floats:
    """B/k, years by draws, to the year after the catch. `error` is exp(v), of the same shape."""
    b_k = np.ones((len(catch) + 1, len(r))) if error is None else np.array(error, order="C")
    b_k[0] *= start
    _grow(*(np.array(values, float) for values in (catch, r, k)), b_k)
    return b_k


@kernel()
def _grow(catch: Floats, r: Floats, k: Floats, b_k: Floats) -> None:
    """Multiply each year's errors, which `b_k` holds at first, by the B/k that follows from the year before."""
    for t in range(len(catch)):
        now, later, tonnes = b_k[t], b_k[t + 1], catch[t]
        for i in range(len(r)):
            later[i] *= max(now[i] * (1 + r[i] * (1 - now[i])) - tonnes / k[i], 0.0)


def warm_up() -> None:
    project(*np.ones((4, 1)))


def is_viable(b_k: Floats, windows: list[tuple[int, float, float]]) -> np.ndarray:
    """Each window is a position in the series, with its lower and upper B/k."""
    viable = (b_k[-1] > 0) & (b_k.max(axis=0) <= 1)
    for position, lower, upper in windows:
        viable &= (lower <= b_k[position]) & (b_k[position] <= upper)
    return viable


def _weighted_draws(
    catch: Catch, priors: Priors, chosen: CatchMsySettings, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats, Floats]:
    """r, k, B/k (draws by years) and the weight, which is the chance that a blind draw of k would have been viable."""
    size, final = chosen.draws, depletion_position(catch, chosen.depletion_year or priors.end.year)
    windows = [(final, priors.end.lower, priors.end.upper)]
    if priors.mid.given and priors.mid.year in catch.years:
        windows.append((int(priors.mid.year - catch.years[0]), priors.mid.lower, priors.mid.upper))
    k_lower, k_upper = np.multiply(K_OVER_LARGEST_CATCH, catch.tonnes.max())
    if priors.k.given:
        k_lower, k_upper = priors.k.lower, priors.k.upper

    r = rng.uniform(priors.r.lower, priors.r.upper, size)
    start = rng.uniform(
        *((chosen.start_depletion,) * 2 if chosen.start_depletion else up_to_unfished(priors.start)), size
    )
    error = rng.lognormal(0, chosen.process_sd, (len(catch.years) + 1, size)) if chosen.process_sd else None

    def k_ending_at(depletion: float) -> Floats:
        def excess(k: Floats, draws: Ints) -> Floats:
            errors = None if error is None else error[: final + 1, draws]
            return project(catch.tonnes[:final], r[draws], k, start[draws], errors)[-1] - depletion

        return solve(excess, k_lower, k_upper, size)

    least = k_ending_at(priors.end.lower)
    span = np.maximum(k_ending_at(priors.end.upper) - least, 0)
    k = least + span * rng.random(size)
    b_k = project(catch.tonnes, r, k, start, error)
    return r, k, b_k.T, is_viable(b_k, windows) * span / (k_upper - k_lower)


def overfishing_limit(r: Floats, biomass: Floats, m: float) -> Floats:
    return caught_share(r / 2, r / 2 + m) * biomass


def _cautions(end: Prior, viable_share: float) -> list[Issue]:
    assumed = say(
        "Catch-MSY assumes a final B/k from {lower:g} to {upper:g}. It favours low r, so its k tends to be too high, "
        "its MSY too low and its intervals too narrow.",
        lower=end.lower,
        upper=end.upper,
    )
    strained = say(
        "Hardly any r and k fit both the catch and the prior on terminal depletion, so Catch-MSY is not to be trusted."
    )
    return [Issue("info", assumed), *([Issue("warning", strained)] if viable_share < LEAST_VIABLE_PRIOR else [])]


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    catch, priors = catch_and_priors(data)
    chosen = settings.catch_msy
    rounds = []
    for _ in range(MOST_ROUNDS):
        rounds.append(_weighted_draws(catch, priors, chosen, rng))
        r, k, b_k, weight = map(np.concatenate, zip(*rounds, strict=True))
        if (viable := round(importance.effective_size(weight))) >= chosen.draws / 4:
            break
    check = viable_check(viable, len(weight))
    evenly = importance.resample(weight, chosen.draws)
    r, k, b_k = r[evenly], k[evenly], b_k[evenly]

    fixed = {"r": r, "k": k, "msy": r * k / 4, "bmsy": k / 2, "fmsy": r / 2}
    issues = _cautions(priors.end, weight.mean())
    if mortality := natural_mortality(settings):
        fixed["ofl"] = overfishing_limit(r, b_k[:, -1] * k, mortality.median)
        issues += mortality.issues
    b_k = b_k[:, :-1]
    b = b_k * k[:, None]
    f_fmsy = catch.tonnes / b / (r[:, None] / 2)
    estimates, trajectories = summaries(fixed, {"b": b, "b_k": b_k, "b_bmsy": 2 * b_k, "f_fmsy": f_fmsy})
    draws = Production(r, k, b_k[:, -1], chosen.process_sd).as_draws(b_k, f_fmsy[:, -1])
    return Fit(estimates, catch.years, trajectories, draws, checks=(check,), issues=tuple(issues))


def axes(data: StockData, settings: FitSettings) -> dict[str, list[Any]]:
    """Either half of the prior on terminal depletion, and process error."""
    end = catch_and_priors(data)[1].end
    lower, middle, upper = end.lower, round(end.middle, 6), end.upper
    return {
        "priors.end": [[lower, middle], [middle, upper]],
        "catch_msy.process_sd": [0.0 if settings.catch_msy.process_sd else 0.05],
    }
