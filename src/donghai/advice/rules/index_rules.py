"""Catch limits that follow an index, as in DLMtool (Geromont and Butterworth 2015, ICES J. Mar. Sci. 72:251)."""

from dataclasses import dataclass

import numpy as np

from donghai.advice.procedure import Procedure, Records, known_mean, latest, steps
from donghai.advice.rules.catch_rules import RECENT_YEARS, mean_catch_at_start
from donghai.core.arrays import Floats
from donghai.core.text import say

REFERENCE_YEARS = 10
LOW_INDEX = 0.8  # of the reference years' mean; below it the advice falls with the square of the index


def towards_target(records: Records, target: float) -> Floats:
    """1 at the target, and a half at the low index."""
    now = latest(records.index, RECENT_YEARS).mean(axis=-1)
    reference = records.fixed(
        "reference index", lambda: np.where(np.isnan(now), np.nan, known_mean(records.index[..., -REFERENCE_YEARS:]))
    )
    low = LOW_INDEX * reference
    return np.where(now > low, 1 + (now - low) / (target * reference - low), (now / low) ** 2) / 2


@dataclass(frozen=True)
class IndexSlope(Procedure):
    parameter: float = 0.8
    gain: float = 0.4
    levels = steps(0.05, 1.5, 0.05)
    needs = frozenset({"index"})
    starts_at_parameter = True

    @property
    def description(self) -> str:
        return say(
            "The catch starts at {share:.0%} of the mean of five years, and then changes by {gain:g} times the slope "
            "of the log index.",
            share=self.parameter,
            gain=self.gain,
        )

    def advise(self, records: Records) -> Floats:
        years = latest(records.index, RECENT_YEARS, of=records.years.astype(float))
        years = years - years.mean(axis=-1, keepdims=True)
        slope = (years * np.log(latest(records.index, RECENT_YEARS))).sum(axis=-1) / (years**2).sum(axis=-1)
        first = self.parameter * records.catch[..., -RECENT_YEARS:].mean(axis=-1)
        return np.maximum(records.advice_or(first) * (1 + self.gain * slope), 0)


@dataclass(frozen=True)
class IndexTarget(Procedure):
    target: float = 1.5
    levels = steps(0.1, 2.5, 0.1)
    needs = frozenset({"index"})
    starts_at_parameter = True

    @property
    def description(self) -> str:
        return say(
            "The catch is {share:.0%} of the first five-year mean when the index is {target:g} times its first "
            "ten-year mean, and follows the index up and down.",
            share=self.parameter,
            target=self.target,
        )

    def advise(self, records: Records) -> Floats:
        return self.parameter * mean_catch_at_start(records) * towards_target(records, self.target)
