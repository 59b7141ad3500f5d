"""How well a procedure did: one value for each replicate, since the years of a replicate are not independent."""

import numpy as np

from donghai.advice.evaluation.closed_loop import Future
from donghai.advice.outlook import ROUNDING
from donghai.core.arrays import Floats

RISK, YIELD = "risk_low_biomass", "yield_t"


def risk(future: Future, low_biomass: float) -> Floats:
    """After the first third of the years, since no procedure can change the state in which it finds a stock."""
    return (future.b_bmsy[len(future.catch_t) // 3 : -1] < low_biomass).mean(axis=0)


def measures(future: Future, low_biomass: float, last_catch: float) -> dict[str, Floats]:
    catch, third = future.catch_t, len(future.catch_t) // 3
    changes = np.abs(np.diff(catch, axis=0, prepend=last_catch)).sum(axis=0)
    return {
        RISK: risk(future, low_biomass),
        "risk_low_biomass_early": (future.b_bmsy[:third] < low_biomass).mean(axis=0),
        "risk_overfishing": (future.f_fmsy > 1 + ROUNDING).mean(axis=0),
        YIELD: catch.mean(axis=0),
        "yield_short_t": catch[:third].mean(axis=0),
        "yield_long_t": catch[-third:].mean(axis=0),
        "catch_variation": changes / np.maximum(last_catch + catch.sum(axis=0), np.finfo(float).tiny),
        "final_b_bmsy": future.b_bmsy[-1],
        "no_advice": future.no_advice / max(future.decisions, 1),
    }


def mean_and_se(values: Floats) -> tuple[float, float]:
    return float(values.mean()), float(values.std(ddof=1) / np.sqrt(len(values)))
