"""Depletion-based stock reduction analysis (Dick & MacCall 2011).

    B[t] = B[t-1] + P(B[t-a]) - C[t-1]

a is the age at maturity. P is the Pella-Tomlinson-Fletcher curve, joined to a Schaefer curve at low biomass. Each draw
of M, Fmsy/M, β = Bmsy/K and the final depletion is given the K that takes the stock to that depletion.
"""

from typing import Any, NamedTuple, Self

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.fit import Fit
from donghai.core.numerics.roots import solve
from donghai.core.stock import StockData
from donghai.methods.catch import BMSY_K_BOUNDS
from donghai.methods.catch.reduction import (
    catch_and_priors,
    depletion_axis,
    depletion_position,
    draw_beta,
    draw_depletion,
    high_mortality,
    mortality_axis,
    reaches,
    summaries,
    viable_check,
)
from donghai.methods.fit_settings import FitSettings
from donghai.populations import production
from donghai.populations.life import age_at_maturity, caught_share
from donghai.populations.mortality import required_mortality

SHAPE_BOUNDS = (0.01, 25.0)
K_OVER_TOTAL_CATCH = 1000  # the end of the search
LEAST_VIABLE_SHARE = 0.5


class Curve(NamedTuple):
    """Draws of the production curve, in units of K."""

    u_msy: Floats
    n: Floats
    join: Floats

    @classmethod
    def of(cls, m: Floats, fmsy: Floats, beta: Floats) -> Self:
        n = solve(lambda n, draws: production.bmsy_share(n) - beta[draws], *SHAPE_BOUNDS, len(beta))
        join = np.select([beta <= 0.3, beta < 0.5], [0.5 * beta, 0.75 * beta - 0.075], 1e-12)
        return cls(caught_share(fmsy, fmsy + m), n, join)


def project(catch: Floats, k: Floats, start: Floats, curve: Curve, lag: int) -> Floats:
    """B/K, years by draws, to the year after the catch. A stock that is emptied stays so."""
    r = curve.n * curve.u_msy
    slope = -r * curve.join ** (curve.n - 2)  # of P/B at the join, below which P/B goes on as a straight line
    b_k = np.empty((len(catch) + 1, len(k)))
    b_k[0] = start
    for t, tonnes in enumerate(catch):
        parents = b_k[max(0, t + 1 - lag)]
        on_curve = np.maximum(parents, curve.join)
        per_head = production.surplus(on_curve, r, curve.n) / on_curve + slope * (parents - on_curve)
        b_k[t + 1] = np.maximum(b_k[t] + np.maximum(parents * per_head, 0) - tonnes / k, 0) * (b_k[t] > 0)
    return b_k


def reduce_stock(
    catch: Floats, start: Floats, end: Floats, final: int, curve: Curve, lag: int, k_bounds: tuple[float, float]
) -> tuple[Floats, Floats, np.ndarray]:
    """For each draw: the K that gives B/K = `end` at the position `final`, B/K by year, and its viability."""

    def excess(k: Floats, draws: Ints) -> Floats:
        some = Curve(*(part[draws] for part in curve))
        return project(catch[:final], k, start[draws], some, lag)[-1] - end[draws]

    k = solve(excess, *k_bounds, len(end))
    b_k = project(catch, k, start, curve, lag)
    inside = (k_bounds[0] < k) & (k < k_bounds[1])
    return k, b_k.T, inside & reaches(b_k[final], end) & (b_k[-1] > 0) & (b_k.max(axis=0) <= 1)


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    catch, priors = catch_and_priors(data)
    chosen, mortality, lag = settings.dbsra, required_mortality(settings), age_at_maturity(settings.life)
    m = mortality.draw(rng, chosen.draws)
    fmsy = m * rng.lognormal(np.log(chosen.fmsy_m), chosen.fmsy_m_log_sd, chosen.draws)
    beta = draw_beta(rng, chosen.draws, chosen.bmsy_k, chosen.bmsy_k_sd, BMSY_K_BOUNDS)
    start, end, issues = draw_depletion(priors, chosen, rng, chosen.draws)
    curve = Curve.of(m, fmsy, beta)

    k_bounds = catch.tonnes.max() / 2, K_OVER_TOTAL_CATCH * catch.tonnes.sum()
    if priors.k.given:
        k_bounds = priors.k.lower, priors.k.upper
    final = depletion_position(catch, chosen.depletion_year or priors.end.year)
    k, b_k, viable = reduce_stock(catch.tonnes, start, end, final, curve, lag, k_bounds)
    check = viable_check(int(viable.sum()), chosen.draws, LEAST_VIABLE_SHARE)

    k, b_k, m, fmsy, beta, u_msy = (draws[viable] for draws in (k, b_k, m, fmsy, beta, curve.u_msy))
    ofl, b_k = u_msy * b_k[:, -1] * k, b_k[:, :-1]
    b = b_k * k[:, None]
    estimates, trajectories = summaries(
        {"k": k, "msy": u_msy * beta * k, "bmsy": beta * k, "fmsy": fmsy, "ofl": ofl, "m": m},
        {"b": b, "b_k": b_k, "b_bmsy": b_k / beta[:, None], "f_fmsy": catch.tonnes / b / u_msy[:, None]},
    )
    issues = (*mortality.issues, *issues, *high_mortality(mortality, "DB-SRA"))
    return Fit(estimates, catch.years, trajectories, checks=(check,), issues=issues)


def axes(data: StockData, settings: FitSettings) -> dict[str, list[Any]]:
    return depletion_axis("dbsra", data, settings.dbsra) | mortality_axis(settings)
