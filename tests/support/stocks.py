"""A simulated stock, fitted in this process."""

from dataclasses import replace

from support.projects import simulated

from donghai.advice.advice_settings import StockSettings
from donghai.advice.examination import examine
from donghai.assess.fitting import Fitting
from donghai.core.settings.overrides import changed
from donghai.core.stock import StockData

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
