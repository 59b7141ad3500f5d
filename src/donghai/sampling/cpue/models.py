"""The lognormal, delta-lognormal and Tweedie models (Maunder and Punt 2004, Fisheries Research 70:141).

For a year, m is the linear predictor averaged with equal weight over the levels of every other factor, with continuous
terms at their means, and s is its standard error.

    lognormal   index = exp(m + σ²/2)   se_log = s          on the positive records
    presence    p = logistic(m)         se_log = (1 - p) s  the delta model is the product of these two
    Tweedie     index = exp(m)          se_log = s

Over a grid, the Tweedie model's m is the log of the sum of area × exp(predictor).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Log
from donghai.core.text import say
from donghai.core.years import spans
from donghai.sampling.cpue import glm, habitat, tweedie
from donghai.sampling.cpue.design import Design, label
from donghai.sampling.cpue.glm import Glm
from donghai.sampling.cpue.presence import fit_presence
from donghai.sampling.cpue.variables import HABITAT, Mask
from donghai.sampling.formula import YEAR
from donghai.sampling.sample_settings import CpueModel

MAX_SE = 3.0  # on the log scale; past it an index is no estimate at all


@dataclass(frozen=True)
class Standardised:
    index: Floats  # a value a year, NaN where there is none
    se_log: Floats
    size: Glm  # of the positive rates, or of all rates in the Tweedie model
    scale: float  # turns exp(size's predictor) into a mean rate
    presence: Glm | None
    power: float | None

    def predict(self, rows: Mask) -> Floats:
        """The mean rate of these records; NaN for one whose levels the fit has not seen."""
        rate = self.scale * np.exp(self.size.predictor(rows))
        if self.presence:
            rate *= np.where(_seen(self.presence, rows), expit(self.presence.predictor(rows)), 1)
        return np.where(_seen(self.size, rows), rate, np.nan)


def _seen(part: Glm, rows: Mask) -> Mask:
    design = part.design
    return np.all([design.count(term, part.rows)[design.cells(term)[rows]] for term in design.fixed_factors], axis=0)


def fit(design: Design, rows: Mask, model: CpueModel, power: float | None, log: Log) -> Standardised:
    """Fit the model to these records, and again without the years that they cannot compare with the rest."""
    years, year = design.records.years, design.records.year
    caught = design.count((YEAR,), rows & (design.records.rate > 0)) > 0
    if not caught.any():
        raise CannotFit(say("No usable record has a positive catch."))
    if not caught.all():
        message = say(
            "There is no index for {years}, when no record had a positive catch. The stock may have been low then.",
            years=spans(years[~caught]),
        )
        log.warn(message)
    usable = caught
    while True:
        attempt = Log()
        result = _fit(design, rows & usable[year], model, power, attempt)
        known = usable & np.isfinite(result.index) & (result.se_log < MAX_SE)
        if known.sum() < min(2, caught.sum()):
            raise CannotFit(say("The records cannot tell the years apart from the other terms of the formula."))
        if (known == usable).all():
            break
        usable = known
    if (lost := caught & ~usable).any():
        message = say(
            "There is no index for {years}, which the records cannot tell apart from the other terms of the formula.",
            years=spans(years[lost]),
        )
        log.warn(message)
    log.issues += attempt.issues
    return result


def _fit(design: Design, rows: Mask, model: CpueModel, power: float | None, log: Log) -> Standardised:
    rate = design.records.rate
    positive = rate > 0
    if model == "lognormal" and (zeros := (rows & ~positive).sum()):
        message = say(
            "The lognormal model leaves out the {count} records with no catch, so it misses any change in their share.",
            count=zeros,
        )
        log.warn(message)
    elif model != "lognormal":
        if positive[rows].all():
            log.warn(say("No record has a catch of zero. If such trips were left out, the index may hide a decline."))
        rows = _with_catch(design, rows, log)
    if model == "tweedie":
        scale = float(rate[rows].mean())
        size, power = _tweedie(design, rows, scale, power)
    else:
        size, power = glm.fit(design, rows & positive, np.log(rate[rows & positive]), glm.GAUSSIAN), None
        scale = float(np.exp(size.dispersion / 2))
    if size.aliased:
        log.note(
            say("Some terms repeat what others say, or lack some combinations of levels; those parts were dropped.")
        )
    index, se_log, presence = scale * np.exp(size.mean), size.se, None
    if model == "delta-lognormal" and (rows & ~positive).any():
        presence, p, p_se_log = fit_presence(design, rows, log)
        index, se_log = index * p, np.hypot(se_log, p_se_log)
    return Standardised(index, np.where(np.isnan(index), np.nan, se_log), size, scale, presence, power)


def _with_catch(design: Design, rows: Mask, log: Log) -> Mask:
    """Without the levels that never caught the species: their effect is minus infinity in every year."""
    positive = rows & (design.records.rate > 0)
    for term in design.fixed_factors:
        if (empty := rows & (design.count(term, positive) == 0)[design.cells(term)]).any():
            reason = say("Their level of {term} never has a positive catch.", term=label(term))
            count, total = empty.sum(), rows.sum()
            log.note(say("Records set aside: {count} of {total}. {reason}", count=count, total=total, reason=reason))
            rows = rows & ~empty
    return rows


def _tweedie(design: Design, rows: Mask, scale: float, power: float | None) -> tuple[Glm, float]:
    y, pilot = design.records.rate[rows] / scale, None
    fit_with = habitat.fit if HABITAT in design.records.covariates else glm.fit

    def fitted(power: float) -> Glm:
        ridge = design.ridge / scale ** (2 - power)  # as the deviance shrinks with the unit of the rates
        return fit_with(design, rows, y, glm.tweedie_family(power), ridge, pilot)

    if power is None:
        # The means are orthogonal to the power, so the means at one power are enough to find the best.
        pilot = fitted(1.5)
        power = round(tweedie.likeliest(y, np.exp(pilot.predictor(rows)))[0], 3)
    return fitted(power), power
