"""A user's window, a result from lengths and others' findings, as evidence of a stated reliability.

A statement puts a quantity within a range in some year. With probability p, its reliability, it is right. Otherwise it
is no better than a statement about some other stock. So the likelihood of today's normal score z is

    p * P(range then | z) / P(range) + 1 - p

Scores are taken to be autoregressive, so a statement fades with age.
"""

from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.findings import BMSY_K, GRADED, GRADES, implied_range
from donghai.core.priors import Prior
from donghai.core.stock import Finding
from donghai.methods.catch.calibrated import CalibratedSettings
from donghai.methods.catch.calibrated.model import Learned, to_score

BLUR = 0.25  # in scores: even a right statement has its own Bmsy, so its range has soft edges
FURTHEST_SCORE = 3.0  # little is known of rarer values
ENDS = (1e-9, 1e9)  # in place of 0 and infinity


class Statement(NamedTuple):
    quantity: str  # b_bmsy or f_fmsy
    lower: float
    upper: float
    year: int
    reliability: float


def of_window(window: Prior, last_year: int, settings: CalibratedSettings) -> Statement | None:
    """A window from the default rule says nothing that the catch has not."""
    reliability = settings.lengths_reliability if window.estimated else settings.window_reliability
    if not (window.given and reliability):
        return None
    return Statement("b_bmsy", window.lower / BMSY_K, window.upper / BMSY_K, window.year or last_year, reliability)


def of_finding(finding: Finding, settings: CalibratedSettings) -> Statement | None:
    """None for another kind of quantity, or for a result from catch alone."""
    reliability = settings.finding_reliability if finding.relation == "same" else settings.indirect_reliability
    if not (finding.independent and reliability):
        return None
    if finding.quantity == GRADED and finding.grade in GRADES:
        return Statement("b_bmsy", *GRADES[finding.grade], finding.year, reliability)
    implied = implied_range(finding)
    return Statement(*implied, finding.year, reliability) if implied else None


def likelihood(
    statements: list[Statement], draws: dict[str, Floats], last_year: int, resilience: str | None, learned: Learned
) -> Floats:
    """Of each draw. Statements on one quantity share their errors, so they count as one: the newest weigh most."""
    total = np.ones(len(draws["b_bmsy"]))
    for quantity, by_resilience in learned.persistence.items():
        if not (own := [one for one in statements if one.quantity == quantity]):
            continue
        quantiles = learned.without_management.regressions[quantity].quantiles
        scores = to_score(np.log(draws[quantity]), quantiles)
        memories = [by_resilience[resilience or "unknown"] ** abs(last_year - one.year) for one in own]
        each = [_likelihood(one, memory, scores, quantiles) for one, memory in zip(own, memories, strict=True)]
        weights = [one.reliability * memory**2 for one, memory in zip(own, memories, strict=True)]
        total *= np.average(each, axis=0, weights=weights)
    return total


def _likelihood(statement: Statement, memory: float, scores: Floats, quantiles: Floats) -> Floats:
    from scipy.special import ndtr

    lower, upper = to_score(np.log(np.clip([statement.lower, statement.upper], *ENDS)), quantiles)
    lower, upper = min(lower, FURTHEST_SCORE), max(upper, -FURTHEST_SCORE)

    def within(mean: Floats | float, variance: float) -> Floats:
        sd = np.sqrt(variance + BLUR**2)
        return ndtr((upper - mean) / sd) - ndtr((lower - mean) / sd)

    if_right = within(memory * scores, 1 - memory**2) / within(0.0, 1.0)
    return statement.reliability * if_right + 1 - statement.reliability
