"""What is known of a stock beyond the figure that its procedure gives. It decides which caps hold."""

from typing import NamedTuple

import numpy as np

from donghai.assess.base_case import choose_base_case
from donghai.assess.evidence import is_full_assessment
from donghai.assess.fitting import Fitting
from donghai.core.fit import Fit
from donghai.core.quantities import VERY_LIKELY
from donghai.methods.registry import CALIBRATED


class Standing(NamedTuple):
    evidence: str
    very_likely_depleted: bool | None  # None if that cannot be judged


def calibrated_status(fitting: Fitting) -> Fit | None:
    """Whether or not the run asked for it."""
    return fitting.fit(CALIBRATED)


def standing_of(fitting: Fitting, evidence: str) -> Standing:
    """A suspect last catch cannot hide a depleted stock."""
    method = choose_base_case(fitting).method
    by_reading = [_p_overfished(one, method) for one in (fitting, fitting.with_usual_catch) if one]
    known = [p for p in by_reading if p is not None]
    return Standing(evidence, max(known) >= VERY_LIKELY if known else None)


def _p_overfished(fitting: Fitting, method: str | None) -> float | None:
    if method and (fit := fitting.fit(method)) and fit.draws and is_full_assessment(fit):
        return float(np.mean(fit.draws.population.biomass < fit.draws.population.bmsy))
    calibrated = calibrated_status(fitting)
    return calibrated.estimates["p_overfished"].estimate if calibrated else None
