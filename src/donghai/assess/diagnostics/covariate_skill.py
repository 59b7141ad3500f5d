"""Does the covariate help to forecast the index?"""

from collections.abc import Iterator

import numpy as np

from donghai.assess.diagnostics.retrospective import FEWEST_FORECASTS, forecast_errors, peel
from donghai.assess.fitting import Fitting
from donghai.assess.sensitivity import refit
from donghai.core.fit import Check, Fit
from donghai.core.text import say

CHECK = "covariate_hindcast"
CLEAR_GAIN = 0.95  # the sampler's noise alone moves the ratio by a few percent


def covariate_checks(base: Fitting, method: str, peels: dict[int, Fit | None]) -> Iterator[Check]:
    """The value is the mean absolute error of the hindcasts with the covariate, over that of the same ones without."""
    fit = base.fits[method]
    if not (peels and fit.index_fits and "covariate_effects" in fit.tables):
        return
    plain = refit(base, {"productivity.covariate": None})
    plain_peels = peel(plain, method, len(peels)) if plain.fit(method) else {}
    pairs = []
    for index in fit.index_fits:
        ours, without = forecast_errors(index, fit.years, peels), forecast_errors(index, fit.years, plain_peels)
        pairs += [(ours[cut], without[cut]) for cut in ours if cut in without]
    if len(pairs) < FEWEST_FORECASTS:
        yield Check(CHECK, "warn", np.nan, say("There are too few forecasts to judge."))
        return
    error, plain_error = np.mean(pairs, axis=0).tolist()
    figures = {"count": len(pairs), "error": error, "plain": plain_error}
    if (ratio := error / plain_error) < CLEAR_GAIN:
        message = say(
            "The covariate improves the hindcast: in {count} forecasts of the log index, the mean absolute error is "
            "{error:.3f} with it and {plain:.3f} without.",
            **figures,
        )
    else:
        message = say(
            "The covariate does not clearly improve the hindcast: in {count} forecasts of the log index, the mean "
            "absolute error is {error:.3f} with it and {plain:.3f} without.",
            **figures,
        )
    yield Check(CHECK, "pass" if ratio < CLEAR_GAIN else "warn", ratio, message)
