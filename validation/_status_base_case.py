"""The base case of an assessed stock, under default priors, for `status` to score."""

from typing import NamedTuple

import numpy as np
from support.assessed import LEAST_F_FMSY, QUANTITIES
from support.skill import NO_FORECAST, Forecast, forecast

from donghai.assess.base_case import choose_base_case
from donghai.assess.diagnostics.residuals import residual_checks
from donghai.assess.fitting import Fitting
from donghai.core.stock import StockData
from donghai.methods.catch.calibrated.features import TREND_YEARS
from donghai.methods.fit_settings import FitSettings


class BaseCase(NamedTuple):
    method: str | None
    forecasts: dict[str, Forecast]
    passes_checks: bool  # its own, and those of its residuals


def base_case(stock) -> BaseCase:
    """With the primary index, if the stock has one."""
    settings = FitSettings(methods=("pella", "cmsy"), priors={"resilience": stock.resilience})
    fitting = Fitting(StockData(stock.catch, stock.indices[:1]), settings)
    if not (method := choose_base_case(fitting).method):
        return BaseCase(None, dict.fromkeys(QUANTITIES, NO_FORECAST), False)
    fit = fitting.fits[method]
    b_bmsy = fit.draws.b_bmsy
    draws = (
        b_bmsy[:, -1],
        np.maximum(fit.draws.values["f_fmsy"], LEAST_F_FMSY),
        fit.draws.population.msy,
        b_bmsy[:, -1] / b_bmsy[:, -1 - TREND_YEARS],
    )
    checks = [*fit.checks, *residual_checks(fit, np.random.default_rng(1))]
    forecasts = dict(zip(QUANTITIES, map(forecast, draws), strict=True))
    return BaseCase(method, forecasts, all(check.outcome != "fail" for check in checks))
