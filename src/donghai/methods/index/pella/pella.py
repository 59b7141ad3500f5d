"""The Bayesian state-space Pella-Tomlinson model of catch and several indices, as in JABBA.

Winker, Carvalho and Kapur (2018), Fisheries Research 204:275.

    ln P[t+1] ~ N(ln(P[t] + r P (1 - P^(n-1)) / (n - 1) - H[t]/k), τ)     1/τ² ~ Gamma(4, 0.01)
    ln H[t]   ~ N(ln C[t], 0.1)
    ln I[t]   ~ N(ln(q k P[t]), √(SE[t]² + 0.2² + ω²))                    1/ω² ~ Gamma(0.001, 0.001)

r, k and the first P = B/k are lognormal and independent, q is flat, and the shape n follows from Bmsy/k. Unlike BSM,
it takes nothing from the pattern of catch about later depletion or about q, only what the user gives.
A covariate x multiplies r by exp(θ x[t]).
"""

from dataclasses import replace

import numpy as np

from donghai.core.errors import Issue
from donghai.core.fit import Fit, Interval
from donghai.core.priors import Prior, Priors
from donghai.core.stock import Index, StockData
from donghai.core.text import say
from donghai.methods.covariate_results import effect_axes
from donghai.methods.fit_settings import FitSettings
from donghai.methods.index.pella import METHOD
from donghai.methods.index.state_space.posterior import fit_model, usable_indices, warm_up
from donghai.methods.index.state_space.specification import Bound, Model
from donghai.populations.production import SCHAEFER, bmsy_share, shape_for

__all__ = ["axes", "build_model", "fit", "warm_up"]

INDEX_GAMMA = (0.001, 0.001)
MOST_OMEGA = 1.0
LEAST_B_K, B_K_WEIGHT = 0.02, 500.0


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    indices, issues = usable_indices(data.indices)
    model = build_model(data, indices, settings)
    if model.quiet_years >= len(model.years):
        issues += (Issue("warning", say("Process error starts after the last year, so it is not estimated.")),)
    if model.priors.r.given:
        message = say(
            "The given range of r is read as {whose}'s, so the prior of Fmsy is {lower:.2g}–{upper:.2g} a year. The "
            "setting pella.r_of changes that.",
            whose="JABBA" if _has_own_r(settings) else "Schaefer",
            lower=model.priors.r.lower / model.shape,
            upper=model.priors.r.upper / model.shape,
        )
        issues += (Issue("info", message),)
    return fit_model(model, settings.pella.chains, settings.pella.draws, Interval.of, issues, rng)


def axes(data: StockData, settings: FitSettings) -> dict[str, list]:
    return {"pella.bmsy_k": [share for share in (0.3, 0.5) if share != settings.pella.bmsy_k]} | effect_axes(data)


def build_model(data: StockData, indices: tuple[Index, ...], settings: FitSettings) -> Model:
    assert data.catch and data.priors
    years, own = data.catch.years, settings.pella
    shape = shape_for(own.bmsy_k)
    priors = _own_priors(data.priors, indices, shape, _has_own_r(settings))
    return Model(
        years=years,
        catch=data.catch.tonnes,
        indices=indices,
        priors=priors,
        start=(priors.start.log_mean, priors.start.log_sd),
        bounds=[Bound(t, window.lower, window.upper) for t, window in priors.windows(years)[1:]]
        + [Bound(t, LEAST_B_K, own.max_b_k, B_K_WEIGHT) for t in range(len(years))],
        shape=shape,
        taper=0.0,
        catch_sd=own.catch_sd,
        process_sd=own.process_sd,
        index_sd=own.index_sd,
        index_gamma=INDEX_GAMMA,
        most_omega=MOST_OMEGA,
        quiet_years=max(own.process_from - int(years[0]), 0) if own.process_from else 0,
        productivity=data.productivity,
    )


def _has_own_r(settings: FitSettings) -> bool:
    """One who asks for this model alone means its r. Beside other models, one prior must mean one Fmsy."""
    alone = settings.headline == METHOD.name or settings.methods == (METHOD.name,)
    return settings.pella.r_of == "jabba" if settings.pella.r_of else alone


def _own_priors(priors: Priors, indices: tuple[Index, ...], shape: float, own_r: bool) -> Priors:
    """The rules for r and k are for Schaefer's curve. Move them to imply the same Fmsy and MSY on this one."""

    def moved(prior: Prior, factor: float) -> Prior:
        origin = say("The default range, moved to suit the shape of the production curve.")
        return replace(prior.times(factor), origin=prior.origin if prior.given else origin)

    def if_given(window: Prior) -> Prior:
        return window if window.given else Prior(0.0, 1.0, say("Not used by this method."), window.year)

    r = priors.r if priors.r.given and own_r else moved(priors.r, shape / SCHAEFER)
    msy_over_k = r.middle / shape * float(bmsy_share(shape))
    k = priors.k if priors.k.given else moved(priors.k, priors.r.middle / 4 / msy_over_k)
    q = {index.name: priors.q[index.name] for index in indices if index.absolute or priors.q[index.name].given}
    return replace(priors, r=r, k=k, q=q, mid=if_given(priors.mid), end=if_given(priors.end))
