"""Does the model follow the index? Winker, Carvalho and Kapur (2018), Fisheries Research 204:275."""

import math
from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.fit import Check, Fit, IndexFit
from donghai.core.text import say

SIGNIFICANCE = 0.05
FEWEST_RESIDUALS = 8  # with fewer, hardly any pattern is significant


def runs_p(residuals: Floats) -> float:
    """The chance of so few runs of equal sign, by the normal approximation."""
    signs = residuals > 0
    count, above = len(signs), int(signs.sum())
    if above in (0, count):
        return 2 * 0.5**count
    mean = 1 + 2 * above * (count - above) / count
    variance = (mean - 1) * (mean - 2) / (count - 1)
    runs = 1 + int((signs[1:] != signs[:-1]).sum())
    return NormalDist().cdf((runs - mean) / math.sqrt(variance)) if variance > 0 else 1.0


def runs_check(residuals: Floats, series: str) -> Check:
    if len(residuals) < FEWEST_RESIDUALS:
        return Check("runs_test", "warn", math.nan, say("The index is too short to show a pattern."), series)
    if (p := runs_p(residuals)) < SIGNIFICANCE:
        return Check("runs_test", "fail", p, say("The index stays on one side of the fit for years on end."), series)
    return Check("runs_test", "pass", p, say("The index scatters around the fit with no pattern."), series)


def predictive_p(index: IndexFit, rng: np.random.Generator) -> float:
    """The share of draws in which a simulated index strays further from the model than the real one."""
    seen = ~np.isnan(index.observed)
    real = (np.log(index.observed[seen] / index.expected[:, seen]) / index.log_sd[:, seen]) ** 2
    return float((rng.chisquare(seen.sum(), len(real)) > real.sum(axis=1)).mean())


def residual_checks(fit: Fit, rng: np.random.Generator) -> Iterator[Check]:
    for index in fit.index_fits:
        seen = ~np.isnan(index.observed)
        residuals = np.log(index.observed[seen] / np.median(index.expected[:, seen], axis=0))
        yield runs_check(residuals, index.name)

        p = predictive_p(index, rng)
        if p < SIGNIFICANCE:
            yield Check("predictive_check", "fail", p, say("The index strays more than the model allows."), index.name)
        elif p > 1 - SIGNIFICANCE:
            message = say("The index strays less than the model allows, so it may count for too little.")
            yield Check("predictive_check", "warn", p, message, index.name)
        else:
            yield Check("predictive_check", "pass", p, say("The index strays about as much as expected."), index.name)
