"""A simulated stock, fitted in this process."""

from dataclasses import replace

import numpy as np
from support.projects import simulated

from donghai.advice.advice_settings import StockSettings
from donghai.advice.examination import examine
from donghai.assess.fitting import Fitting
from donghai.core.fit import Fit, IndexFit, Interval, band
from donghai.core.priors import Prior, Priors
from donghai.core.settings.overrides import changed
from donghai.core.stock import StockData
from donghai.populations.production import Production

BASE = {"priors.resilience": "Medium", "priors.start": (0.7, 1), "priors.end": (0.1, 0.5), "methods": ["cmsy", "bsm"]}
UNCAPPED = {"advice.caps": False}
NO_GRID = {"sensitivity.default_grid": False, "diagnostics.peels": 0}
DATA, TRUTH = simulated(index_sd=0.1)
CATCH_ONLY = StockData(DATA.catch)


def fitting(data, changes=None):
    return Fitting(data, changed(StockSettings(), BASE | (changes or {})))


def examined(data, changes=None):
    base = fitting(data, changes)
    return examine(base, base.settings)


def with_last_catch(data, factor):
    tonnes = data.catch.tonnes.copy()
    tonnes[-1] *= factor
    return replace(data, catch=replace(data.catch, tonnes=tonnes))


def made_up_fit(b_k, end=(0.2, 0.6), index=True):
    """A fit of 2013 and 2014 whose draws end at these B/k, from half of them. r is 0.4 and k is 1,000 t."""
    b_k = np.array(b_k, float)
    same = np.ones(len(b_k))
    draws = Production(0.4 * same, 1000 * same, b_k).as_draws(np.outer(b_k, [0.5, 1]), 1.5 * same)
    estimates = {name: Interval.of(draws.values[name]) for name in ("r", "k", "f_fmsy")}
    estimates["b_bmsy"] = Interval.of(2 * b_k)
    ranges = Prior(0.2, 0.8, ""), Prior(500, 8000, ""), Prior(0.7, 1, ""), Prior(0.1, 0.9, ""), Prior(*end, "")
    indices = (IndexFit("i", np.array([np.nan, 6]), np.outer(same, [2, 3]), np.outer(same, [1, 1])),) if index else ()
    return Fit(estimates, np.array([2013, 2014]), {"b_bmsy": band(draws.b_bmsy)}, draws, indices, Priors(*ranges))


def with_fits(data, changes=None, **fits):
    """A stock for which these fits stand in, by method. None is a method that broke down."""
    base = fitting(data, {"methods": list(fits)} | (changes or {}))
    base.fits |= {name: fit for name, fit in fits.items() if fit}
    base.left_out |= {name: f"No {name}." for name, fit in fits.items() if not fit}
    return base
