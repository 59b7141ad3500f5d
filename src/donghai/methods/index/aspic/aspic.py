"""A production model with observation error only, as in ASPIC (Prager 1994, Fishery Bulletin 92:374), in the yearly
steps of Polacheck, Hilborn and Punt (1993, CJFAS 50:2597).

    P₊ = P + g(P) - C/k,    ln I = ln(q k P) + e,    e ~ N(0, σ²)

with g as in `populations.production`. Each index's q and σ have closed forms, which leaves r, k and, if they are free,
the first P and the shape n. All starts, and then all bootstrap refits, are solved side by side by Levenberg-Marquardt
steps.
"""

from itertools import product
from typing import Any

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Log
from donghai.core.fit import Check, Fit, IndexFit, Interval, band_around, last_year
from donghai.core.stock import Catch, Index, StockData
from donghai.core.text import say
from donghai.methods.fit_settings import FitSettings
from donghai.methods.index.aspic import AspicSettings
from donghai.methods.index.aspic.least_squares import BOUNDS, LEAST_SIGMA, LOWER, UPPER, Model
from donghai.populations import production

FEWEST_YEARS, SPARE_POINTS = 3, 3
SEARCH, REFIT = (300, 1e-9), (60, 1e-4)  # the most steps, and the gain in log-likelihood that is worth another
SAME_COST, PLAUSIBLE_COST = 0.01, 1.92  # in log-likelihood; the second is the 95% level
MAX_RHO = 0.9


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    assert data.catch
    log, catch, unit = Log(), data.catch, data.catch.tonnes.max()
    indices, starts = _indices(data, log), _starts(settings.aspic)
    model = Model(
        catch.tonnes / unit,
        np.flatnonzero(np.ptp(starts, axis=(0, 1))),
        np.concatenate([index.years for index in indices]) - catch.years[0],
        np.eye(len(indices)).repeat([len(index.years) for index in indices], axis=0),
        np.array([not index.absolute for index in indices], float),
    )
    if len(model.year) < len(model.free) + model.relative.sum() + SPARE_POINTS:
        raise CannotFit(say("The indices have too few years for the model's parameters."))
    observed = np.log(np.concatenate([index.values for index in indices]) / unit)

    costs = model.cost(model.residuals(starts.reshape(-1, len(BOUNDS)), observed)[0])[0].reshape(starts.shape[:2])
    ends, costs, unsettled = model.solve(starts[np.arange(len(starts)), costs.argmin(axis=1)], observed, *SEARCH)
    best = ends[[costs.argmin()]]
    if best[0, 1] >= UPPER[1] - 1e-6:
        raise CannotFit(say("The index does not fall with the catch, so it cannot tell how large the stock is."))
    residuals = model.residuals(best, observed)[0][0, :-1]
    errors = _bootstrap_errors(model, residuals, settings.aspic.bootstraps, rng)
    resampled = observed - residuals + errors
    refits = model.solve(best.repeat(len(errors), axis=0), resampled, *REFIT)[0]

    checks = (_convergence(model, ends, costs, unsettled), _bounds(model, best, refits))
    _note_start(data, settings.aspic, log)
    return _result(model, np.vstack([best, refits]), np.vstack([observed, resampled]), catch, indices, checks, log)


def axes(data: StockData, settings: FitSettings) -> dict[str, list[Any]]:
    own = settings.aspic
    start = {"aspic.start": [1.0 if own.start == "free" else "free"]}
    return start | ({} if own.shape else {"aspic.model": ["fox" if own.model == "schaefer" else "schaefer"]})


def _indices(data: StockData, log: Log) -> list[Index]:
    indices = []
    for index in data.indices:
        if index.absolute or len(index.years) >= FEWEST_YEARS:
            indices.append(index)
        else:
            log.note(
                say("aspic leaves out {name}, which has under {fewest} years.", name=index.name, fewest=FEWEST_YEARS)
            )
    if not indices:
        raise CannotFit(say("The indices have too few years for the model's parameters."))
    if any(np.isfinite(index.cv).any() for index in indices):
        log.note(say("aspic estimates one error for each index, and does not use the yearly CVs."))
    return indices


def _starts(settings: AspicSettings) -> Floats:
    """Starts by values of k by parameters. Each start will take its best k."""
    first = (0.3, 0.6, 1.0) if settings.start == "free" else (settings.start,)
    shape = {"schaefer": production.SCHAEFER, "fox": production.FOX}.get(settings.model, settings.shape)
    grid = product(np.geomspace(0.03, 1.5, 10), first, (shape,) if shape else (1.0, 3.0))
    return np.log([[(r, k, p, n) for k in np.geomspace(1.5, 900, 100)] for r, p, n in grid])


def _bootstrap_errors(model: Model, residuals: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Errors like each index's residuals. Independent ones of known σ would make the intervals too narrow."""
    errors = np.empty((count, len(residuals)))
    for member, relative in zip(model.member.T, model.relative, strict=True):
        rows = np.flatnonzero(member)
        e, n = residuals[rows], len(rows)
        used = relative + len(model.free) * n / len(residuals)  # this index's share of the parameters
        df = max(n - used, 3)
        rho = float(e[1:] @ e[:-1] / (e @ e + 1e-300))
        rho = np.clip(rho + (used + 3 * rho) / n, 0, MAX_RHO) if n > used + 3 else 0  # fitting biases it low
        squares = (1 - rho**2) * e[0] ** 2 + np.sum((e[1:] - rho * e[:-1]) ** 2)
        sd = np.sqrt(max(squares, df * (1 - rho**2) * LEAST_SIGMA**2) / rng.chisquare(df, count))
        error = rng.normal(0, sd / np.sqrt(1 - rho**2))
        for row in rows:
            errors[:, row] = error
            error = rho * error + rng.normal(0, sd)
    return errors


def _quantities(model: Model, theta: Floats, unit: float) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """Constants with a value a fit, and trajectories with a row a fit."""
    r, k, _, shape = np.exp(theta).T
    b_k, share, fmsy = model.biomass(theta)[0], production.bmsy_share(shape), production.fmsy(r, shape)
    constants = {"r": r, "k": k * unit, "msy": fmsy * share * k * unit, "bmsy": share * k * unit, "fmsy": fmsy}
    f_fmsy = model.catch / (b_k * (k * fmsy)[:, None])
    yearly = {"b": b_k * k[:, None] * unit, "b_k": b_k, "b_bmsy": b_k / share[:, None], "f_fmsy": f_fmsy}
    return constants | ({"shape": shape} if 3 in model.free else {}), yearly


def _result(
    model: Model,
    theta: Floats,
    observed: Floats,
    catch: Catch,
    indices: list[Index],
    checks: tuple[Check, ...],
    log: Log,
) -> Fit:
    """The first row is the fit to the real data; the others are bootstrap refits."""
    constants, yearly = _quantities(model, theta, catch.tonnes.max())
    residuals, log_q = model.residuals(theta, observed)
    sigma, index_fits = model.sigma(residuals), []
    for j, index in enumerate(indices):
        q = constants[f"q:{index.name}"] = np.exp(log_q[:, j])
        seen = np.full(len(catch.years), np.nan)
        seen[index.years - catch.years[0]] = index.values
        expected = q[1:, None] * yearly["b"][1:]
        index_fits.append(IndexFit(index.name, seen, expected, np.broadcast_to(sigma[1:, j, None], expected.shape)))
    trajectories = {name: band_around(values[0], values[1:]) for name, values in yearly.items()}
    estimates = {name: Interval(*band_around(values[0], values[1:]).tolist()) for name, values in constants.items()}
    estimates |= last_year({name: trajectories[name] for name in ("b_k", "b_bmsy", "f_fmsy")})
    r, k, b_k = constants["r"][1:], constants["k"][1:], yearly["b_k"][1:]
    return Fit(
        estimates,
        catch.years,
        trajectories,
        production.Production(r, k, b_k[:, -1], shape=np.exp(theta[1:, 3])).as_draws(b_k, yearly["f_fmsy"][1:, -1]),
        tuple(index_fits),
        checks=checks,
        issues=tuple(log.issues),
    )


def _convergence(model: Model, ends: Floats, costs: Floats, unsettled: Ints) -> Check:
    constants, yearly = _quantities(model, ends, 1.0)
    answers = np.log([constants["msy"], yearly["b_bmsy"][:, -1]]).T
    differs = np.abs(answers - answers[costs.argmin()]).max(axis=1) > 0.1
    settled, worse = ~np.isin(np.arange(len(costs)), unsettled), costs - costs.min()
    agreeing = int((settled & ~differs & (worse < SAME_COST)).sum())
    if not agreeing:
        return Check("convergence", "fail", 0, say("The search for the best fit did not settle."))
    if (settled & differs & (worse < PLAUSIBLE_COST)).any():
        message = say("Another start fits nearly as well, with an MSY or B/Bmsy that differs by over 10%.")
        return Check("convergence", "warn", agreeing / len(costs), message)
    message = say("{agreeing} of {count} starts reached the best fit.", agreeing=agreeing, count=len(costs))
    return Check("convergence", "pass" if agreeing > 1 else "warn", agreeing / len(costs), message)


def _bounds(model: Model, best: Floats, refits: Floats) -> Check:
    def at_bound(theta: Floats) -> Any:
        return (np.minimum(theta - LOWER, UPPER - theta) < 1e-4)[:, model.free]

    share = float(at_bound(refits).any(axis=1).mean())
    if names := np.array(list(BOUNDS))[model.free][at_bound(best)[0]].tolist():
        message = say("The data cannot settle {names}: the estimate lies on a bound.", names=", ".join(names))
        return Check("bounds", "fail", share, message)
    if model.biomass(best)[1][0] > 0:
        return Check("bounds", "fail", share, say("The best fit only just allows the catch that was taken."))
    message = say("{share:.0%} of the bootstrap refits have a parameter on a bound.", share=share)
    return Check("bounds", "warn" if share > 0.025 else "pass", share, message)


def _note_start(data: StockData, settings: AspicSettings, log: Log) -> None:
    if settings.start == "free" or not data.priors:
        return
    window = data.priors.start
    if not window.lower <= settings.start <= window.upper:
        (log.warn if window.given else log.note)(
            say(
                "aspic takes B/k as {start:g} in the first year, outside the prior's {lower:g}–{upper:g}. It uses no "
                "priors; set aspic.start to change this.",
                start=settings.start,
                lower=window.lower,
                upper=window.upper,
            )
        )
