"""Catch-MSY (Martell & Froese 2013), in the form of the R package fishmethods.

    B[t+1] = (B[t] + r B[t] (1 - B[t]/k) - C[t]) exp(v),   v ~ N(0, process_sd)

r, k and the first B/k are uniform. A draw is viable if B stays in (0, k] and ends in the final window. MSY = rk/4.
"""

from typing import Any

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.dynamics import SCHAEFER
from donghai.core.errors import Issue
from donghai.core.fit import Draws, Fit
from donghai.core.life import caught_share
from donghai.core.mortality import natural_mortality
from donghai.core.priors import Priors
from donghai.core.reduction import catch_and_priors, depletion_position, summaries, up_to_unfished, viable_check
from donghai.core.settings.catch_methods import CatchMsySettings
from donghai.core.settings.stock import FitSettings
from donghai.core.stock import Catch, StockData
from donghai.core.text import say

K_OVER_LARGEST_CATCH = (1, 100)
BATCH = 10_000
TRIES_PER_DRAW = 250
K_MARGIN = 1.25


def project(catch: Floats, r: Floats, k: Floats, start: Floats, error: Floats | None = None) -> Floats:
    """B/k, years by draws, to the year after the catch. `error` is exp(v), of the same shape."""
    b_k = np.empty((len(catch) + 1, len(r)))
    b_k[0] = start if error is None else start * error[0]
    for t, tonnes in enumerate(catch):
        np.maximum(b_k[t] * (1 + r * (1 - b_k[t])) - tonnes / k, 0, out=b_k[t + 1])
        if error is not None:
            b_k[t + 1] *= error[t + 1]
    return b_k


def is_viable(b_k: Floats, windows: list[tuple[int, float, float]]) -> np.ndarray:
    """Each window is a position in the series, with its lower and upper B/k."""
    viable = (b_k[-1] > 0) & (b_k.max(axis=0) <= 1)
    for position, lower, upper in windows:
        viable &= (lower <= b_k[position]) & (b_k[position] <= upper)
    return viable


def _search(
    catch: Catch, priors: Priors, chosen: CatchMsySettings, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats, int]:
    """r, k and B/k (draws by years) of the viable draws, and the number tried."""
    final = depletion_position(catch, chosen.depletion_year)
    windows = [(final, priors.end.lower, priors.end.upper)]
    if priors.mid.given and priors.mid.year in catch.years:
        windows.append((int(priors.mid.year - catch.years[0]), priors.mid.lower, priors.mid.upper))
    start = (chosen.start_depletion,) * 2 if chosen.start_depletion else up_to_unfished(priors.start)
    k_lower, k_upper = np.multiply(K_OVER_LARGEST_CATCH, catch.tonnes.max())
    if priors.k.given:
        k_lower, k_upper = priors.k.lower, priors.k.upper

    found, kept, tried = [], 0, 0
    while kept < chosen.draws and tried < TRIES_PER_DRAW * chosen.draws:
        r, k = rng.uniform(priors.r.lower, priors.r.upper, BATCH), rng.uniform(k_lower, k_upper, BATCH)
        error = rng.lognormal(0, chosen.process_sd, (len(catch.years) + 1, BATCH)) if chosen.process_sd else None
        b_k = project(catch.tonnes, r, k, rng.uniform(*start, BATCH), error)
        if not tried:  # most of the range of k is too large to be fished down to the window: stop looking there
            k_upper = min(k_upper, K_MARGIN * k[b_k[final] <= priors.end.upper].max(initial=k_lower))
        viable = is_viable(b_k, windows)
        found.append((r[viable], k[viable], b_k[:, viable].T))
        kept, tried = kept + int(viable.sum()), tried + BATCH
    r, k, b_k = (np.concatenate(parts) for parts in zip(*found, strict=True))
    return r, k, b_k, tried


def overfishing_limit(r: Floats, biomass: Floats, m: float) -> Floats:
    return caught_share(r / 2, r / 2 + m) * biomass


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    catch, priors = catch_and_priors(data)
    r, k, b_k, tried = _search(catch, priors, settings.catch_msy, rng)
    check = viable_check(len(r), tried)

    fixed = {"r": r, "k": k, "msy": r * k / 4, "bmsy": k / 2, "fmsy": r / 2}
    if mortality := natural_mortality(settings):
        fixed["ofl"] = overfishing_limit(r, b_k[:, -1] * k, mortality.median)
    b_k = b_k[:, :-1]
    b = b_k * k[:, None]
    f_fmsy = catch.tonnes / b / (r[:, None] / 2)
    estimates, trajectories = summaries(fixed, {"b": b, "b_k": b_k, "b_bmsy": 2 * b_k, "f_fmsy": f_fmsy})
    process_sd, shape = np.full(len(r), settings.catch_msy.process_sd), np.full(len(r), SCHAEFER)
    assumed = say(
        "The final B/k is assumed, not estimated, to be from {lower:g} to {upper:g}.",
        lower=priors.end.lower,
        upper=priors.end.upper,
    )
    return Fit(
        estimates,
        catch.years,
        trajectories,
        Draws(r, k, b_k, f_fmsy[:, -1], process_sd, shape),
        checks=(check,),
        issues=(Issue("info", assumed),),
    )


def axes(data: StockData, settings: FitSettings) -> dict[str, list[Any]]:
    return {"catch_msy.process_sd": [0.0 if settings.catch_msy.process_sd else 0.05]}
