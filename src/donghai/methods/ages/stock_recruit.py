"""Fit stock-recruit curves on the log scale. Given b, ln a is a mean or a median, so only b is searched for."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.settings.at_age import AtAgeSettings, CurveName
from donghai.populations.recruitment import Curve

CURVES: tuple[CurveName, ...] = ("beverton_holt", "ricker", "hockey_stick")
HIGHEST_RHO = 0.95
ZOOMS = 7


class CurveFit(NamedTuple):
    curve: Curve  # of median recruitment; its `sd` is that of the residuals
    residuals: Floats
    log_likelihood: float
    aicc: float
    bounds: tuple[float, float]  # of b


def _bounds(name: CurveName, ssb: Floats) -> tuple[float, float]:
    """The smooth curves run from a straight line through the origin to a flat or steeply falling one."""
    if name == "hockey_stick":
        return ssb.min(), ssb.max()
    return 1e-3 / ssb.max(), 1e3 / ssb.min() if name == "beverton_holt" else 20 / ssb.max()


def _profile(
    name: CurveName, ssb: Floats, recruits: Floats, b: Floats, laplace: bool, rho: float
) -> tuple[Floats, ...]:
    """The log-likelihood, ln a and the residuals at each b. Years are on the last axis of the data."""
    gaps = np.log(recruits / Curve(name, 1.0, b[..., None]).recruits(ssb))
    count = gaps.shape[-1]
    if laplace:
        level = np.median(gaps, axis=-1)
        spread = np.abs(gaps - level[..., None]).mean(axis=-1)
        return -count * (np.log(2 * spread + 1e-12) + 1), level, gaps - level[..., None]
    design, whitened = _innovations(np.ones(count), rho), _innovations(gaps, rho)
    level = whitened @ design / (design @ design)
    variance = ((whitened - level[..., None] * design) ** 2).mean(axis=-1) + 1e-24
    return np.log(1 - rho**2) / 2 - count / 2 * (np.log(2 * np.pi * variance) + 1), level, gaps - level[..., None]


def _innovations(values: Floats, rho: float) -> Floats:
    return np.concatenate([values[..., :1] * np.sqrt(1 - rho**2), values[..., 1:] - rho * values[..., :-1]], axis=-1)


def _best_b(
    name: CurveName, ssb: Floats, recruits: Floats, bounds: tuple[float, float], laplace: bool, rho: float
) -> float:
    """A hockey stick has a local optimum between each two spawning biomasses, so the first scan is fine."""
    trials = np.geomspace(*bounds, 400)
    for _ in range(ZOOMS):
        best = int(_profile(name, ssb, recruits, trials, laplace, rho)[0].argmax())
        b, trials = trials[best], np.geomspace(trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)], 21)
    return float(b)


def fit_curve(
    name: CurveName, ssb: Floats, recruits: Floats, settings: AtAgeSettings, b: float | None = None
) -> CurveFit:
    """A given `b` is held fixed."""
    laplace, bounds = settings.recruit_errors == "laplace", (b, b) if b else _bounds(name, ssb)

    def at(rho: float) -> tuple[float, tuple[Floats, ...]]:
        best = b or _best_b(name, ssb, recruits, bounds, laplace, rho)
        return best, _profile(name, ssb, recruits, np.array(best), laplace, rho)

    rho, joint = 0.0, settings.autocorrelation == "joint" and not laplace
    if joint:
        from scipy.optimize import minimize_scalar

        rho = minimize_scalar(lambda rho: -at(rho)[1][0], bounds=(0, HIGHEST_RHO), options={"xatol": 1e-7}).x
    best, (log_likelihood, level, residuals) = at(rho)
    if settings.autocorrelation != "none" and not joint:
        rho = float(np.clip(residuals[1:] @ residuals[:-1] / (residuals @ residuals + 1e-24), 0, HIGHEST_RHO))
    count, free = len(ssb), 2 + (not b) + joint
    aicc = 2 * free - 2 * log_likelihood + 2 * free * (free + 1) / max(count - free - 1, 1)
    curve = Curve(name, float(np.exp(level)), best, float(np.sqrt(np.mean(residuals**2))), float(rho))
    return CurveFit(curve, residuals, float(log_likelihood), float(aicc), bounds)


def mean_curve(fit: CurveFit, settings: AtAgeSettings) -> Curve:
    """By Duan's (1983) smearing, which does not need the residuals to be normal."""
    return replace(fit.curve, a=fit.curve.a * (np.exp(fit.residuals).mean() if settings.recruit_level == "mean" else 1))


def drawn_curves(fit: CurveFit, ssb: Floats, moved: Floats, settings: AtAgeSettings, rng: np.random.Generator) -> Curve:
    """A bootstrap: refits to recruits simulated from the curve. `moved` is each draw's recruits over the best fit's."""
    curve, errors = fit.curve, rng.choice(_innovations(fit.residuals, fit.curve.rho), ssb.shape)
    errors[:, 0] /= np.sqrt(1 - curve.rho**2)
    for year in range(1, errors.shape[1]):
        errors[:, year] += curve.rho * errors[:, year - 1]
    recruits = curve.recruits(np.median(ssb, axis=0)) * np.exp(errors) * moved
    laplace = settings.recruit_errors == "laplace"
    trials = np.unique(np.geomspace(*fit.bounds, 60))
    scores = [_profile(curve.name, ssb, recruits, np.array(b), laplace, 0.0)[0] for b in trials]
    b = trials[np.argmax(scores, axis=0)]
    _, level, residuals = _profile(curve.name, ssb, recruits, b, laplace, 0.0)
    smearing = np.exp(residuals).mean(axis=-1) if settings.recruit_level == "mean" else 1
    return replace(curve, a=np.exp(level) * smearing, b=b)
