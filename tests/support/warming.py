"""Stocks whose production follows the temperature: simulated ones, and those of Free et al. (2019)."""

from dataclasses import replace

import numpy as np
from scipy import optimize, stats
from support.production import by_stock, make_index, rows

from donghai.advice.advice_settings import StockSettings
from donghai.assess.fitting import Fitting
from donghai.core.productivity import Productivity
from donghai.core.settings.overrides import changed
from donghai.core.stock import Catch, Covariate, StockData
from donghai.populations.production import surplus

YEARS, R, K = np.arange(1980, 2020), 0.5, 100_000
FREE_SHAPE = 1.55
SETTINGS = {
    "priors.resilience": "Medium",
    "priors.start": (0.6, 1),
    "priors.end": (0.05, 0.9),
    "productivity.covariate": "sst",
    "pella.bmsy_k": 0.5,
}


def warming_stock(effect, seed=1, creep=0.0, noise=1.0):
    """A simulated Schaefer stock in a warming sea with an 11-year cycle, and its true MSY by year."""
    rng, t = np.random.default_rng(seed), np.arange(len(YEARS))
    sst = 20 + 0.03 * t + 0.7 * np.sin(2 * np.pi * (t / 11 + rng.random())) + rng.normal(0, 0.3, len(t))
    r = R * np.exp(effect * (sst - sst.mean()))
    harvest_rate, biomass = np.interp(t, [0, 18, 39], [0.05, 0.36, 0.22]), [0.85 * K]
    for growth, rate in zip(r[:-1], harvest_rate, strict=False):
        biomass.append(biomass[-1] * (1 + growth * (1 - biomass[-1] / K) - rate) * rng.lognormal(0, 0.04 * noise))
    index = make_index(YEARS, 1e-3 * np.array(biomass) * rng.lognormal(creep * t, 0.1 * noise))
    catch = Catch(YEARS, harvest_rate * biomass, ("reported",) * len(t))
    return StockData(catch, (index,), covariates=(Covariate("sst", YEARS, sst),)), r * K / 4


def warmed(data, changes=None):
    return Fitting(data, changed(StockSettings(), SETTINGS | (changes or {})))


def catch_only(data):
    return replace(data, indices=())


def free_series(shared):
    """By stock: years, biomass, production and temperature."""
    names = ("year", "biomass_t", "production_t", "sst_c")
    stocks = by_stock(rows(shared / "ecosystem" / "warming" / "series.csv"))
    return {stock: np.array([[float(row[name]) for row in part] for name in names]) for stock, part in stocks.items()}


def single_fits(shared):
    table = rows(shared / "ecosystem" / "warming" / "own_single_fits.csv")
    return {row.pop("stock"): {name: float(value) for name, value in row.items()} for row in table}


def regress_production(years, biomass, production, sst):
    """Free et al.'s regression of one stock, with our curve and our multiplier. Returns θ and the least -ln L."""
    b, p = biomass / biomass.max(), production / biomass.max()
    productivity = Productivity("sst", years, sst, (), (0, 0), 0, 0, 0)

    def innovations(x):
        r, k, effect, rho = x
        errors = p - k * surplus(b / k, r, FREE_SHAPE) * productivity.yearly(effect)
        return np.append(errors[0], errors[1:] - rho * errors[:-1])

    bounds = [0, 1e-3, -3, -1], [np.inf, 5, 3, 1]
    starts = [(0.4, k, effect, 0) for k in (0.6, 2) for effect in (-1, 0, 1)]
    best = min((optimize.least_squares(innovations, x, bounds=bounds) for x in starts), key=lambda one: one.cost)
    return best.x[2], -stats.norm.logpdf(best.fun, scale=np.sqrt(np.mean(best.fun**2))).sum()
