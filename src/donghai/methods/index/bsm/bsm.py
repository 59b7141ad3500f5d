"""BSM: the Bayesian state-space Schaefer model of catch and indices of abundance.

Froese, Demirel, Coro, Kleisner and Winker (2017), Fish and Fisheries 18:506, as in their program of November 2019.

    ln P[t+1] ~ N(ln(P[t] + r P (1 - P) min(1, 4 P) - H[t]/k), τ)     1/τ² ~ Gamma(4, 0.01)
    ln H[t]   ~ N(ln c[t], 0.15)                                      c is smoothed catch
    ln I[t]   ~ N(ln(q k P[t]), √(ω² + 0.15²))                        1/ω² ~ Gamma(2, 0.01)

r, k and q are lognormal over CMSY's ranges, and CMSY's windows are soft bounds on P = B/k. Each index has its own q
and ω, and its CV, where known, adds to its variance. F/Fmsy is from the recorded catch; the original's, from H, is
`f_fmsy_smoothed`. A covariate x multiplies r by exp(θ x[t]).
"""

import math

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.fit import Z_95, Fit, Interval
from donghai.core.priors import smooth_catch
from donghai.core.stock import Index, StockData
from donghai.methods.covariate_results import effect_axes
from donghai.methods.fit_settings import FitSettings
from donghai.methods.index.state_space.posterior import fit_model, usable_indices, warm_up
from donghai.methods.index.state_space.specification import Bound, Model
from donghai.populations.production import CMSY_TAPER, SCHAEFER

__all__ = ["axes", "build_model", "fit", "warm_up"]

INDEX_GAMMA = (2.0, 0.01)
CORRELATION_BETA = (2.52, 3.37)  # of ρ + 1, where ρ is the correlation of ln r and ln k
CORRELATION_NODES = 10
B_K_RANGE, B_K_WEIGHT = (0.011, 1.0), 5_000.0


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    indices, issues = usable_indices(data.indices)
    model = build_model(data, indices, settings)
    assert data.catch
    return fit_model(model, settings.bsm.chains, settings.bsm.draws, _lognormal, issues, rng, data.catch.tonnes)


def axes(data: StockData, settings: FitSettings) -> dict[str, list]:
    return effect_axes(data)


def build_model(data: StockData, indices: tuple[Index, ...], settings: FitSettings) -> Model:
    assert data.catch and data.priors
    years, priors, start = data.catch.years, data.priors, data.priors.start
    return Model(
        years=years,
        catch=smooth_catch(data.catch.tonnes, priors.bandwidth),
        indices=indices,
        priors=priors,
        start=(math.log(start.middle), math.log(start.middle / start.lower) / 4),
        bounds=[Bound(t, window.lower, window.upper) for t, window in priors.windows(years)]
        + [Bound(t, *B_K_RANGE, B_K_WEIGHT) for t in range(1, len(years))],
        shape=SCHAEFER,
        taper=CMSY_TAPER,
        catch_sd=settings.bsm.catch_sd,
        process_sd=settings.bsm.process_sd,
        index_sd=settings.bsm.index_sd,
        index_gamma=INDEX_GAMMA,
        correlations=_correlations(),
        productivity=data.productivity,
    )


def _correlations() -> tuple[Floats, Floats]:
    """The prior of ρ at a few nodes. Summing over them spares the sampler the funnel near ρ = -1."""
    angle = (np.arange(CORRELATION_NODES) + 0.5) * np.pi / 2 / CORRELATION_NODES
    rho = -np.cos(angle)
    chance = (1 + rho) ** (CORRELATION_BETA[0] - 1) * (-rho) ** (CORRELATION_BETA[1] - 1) * np.sin(angle)
    return rho, chance / chance.sum()


def _lognormal(draws: Floats) -> Interval:
    logs = np.log(draws)
    return Interval(*np.exp(logs.mean() + Z_95 * logs.std(ddof=1) * np.array([0, -1, 1])).tolist())
