"""B/Bmsy in the last year from catch and resilience alone, with limits as wide as its errors on assessed stocks.

It uses none of the depletion windows. See `model` for the regression and `learned` for its coefficients.
"""

import numpy as np

from donghai.core.errors import Issue
from donghai.core.fit import Fit, Interval
from donghai.core.stock import StockData
from donghai.core.text import say
from donghai.methods.catch.calibrated.learned import CALIBRATION
from donghai.methods.catch.calibrated.ridge import features
from donghai.methods.catch.reduction import catch_and_priors
from donghai.methods.fit_settings import FitSettings


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    catch, _ = catch_and_priors(data)
    seen = features(catch.tonnes, settings.priors.resilience)
    caution = say(
        "The calibrated status was learned from fully assessed stocks, which are better managed than most. Where "
        "fishing is little controlled, it is likely to be too hopeful."
    )
    issues = [Issue("warning", caution)]
    if CALIBRATION.beyond(seen):
        message = say(
            "The length or shape of this catch series is beyond any that the calibrated status was learned from, so "
            "its limits may not hold."
        )
        issues.append(Issue("warning", message))
    return Fit({"b_bmsy": Interval(*CALIBRATION.predict(seen).tolist())}, catch.years[-1:], issues=tuple(issues))
