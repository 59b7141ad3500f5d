"""Limits on effort, in units of today's; the closed season; and the two yardsticks."""

from dataclasses import dataclass, field

import numpy as np

from donghai.advice.advice_settings import SeasonSettings
from donghai.advice.procedure import STALE_YEARS, Procedure, Records, known_mean, steps
from donghai.advice.rules.index_rules import towards_target
from donghai.core.arrays import Floats
from donghai.core.text import say
from donghai.populations.seasons import MONTHS, monthly_effort, open_shares

STEP = (0.85, 1.15)  # of the last effort
LEAST_EFFORT = 0.01
LENGTH_POWER = 4  # so fish that are 10% short cut effort by a third


@dataclass(frozen=True)
class CurrentEffort(Procedure):
    limits = "effort"

    @property
    def description(self) -> str:
        return say("Fishing effort stays at {share:.0%} of today's.", share=self.parameter)

    def advise(self, records: Records) -> Floats:
        return np.full(records.catch.shape[:-1], self.parameter)


@dataclass(frozen=True)
class EffortLimit(CurrentEffort):
    parameter: float = 0.75
    levels = steps(0.025, 1.5, 0.025)


@dataclass(frozen=True)
class EffortByIndex(Procedure):
    """DLMtool's ItargetE1. The parameter is the first effort."""

    target: float = 1.5
    levels = steps(0.025, 1.5, 0.025)
    limits = "effort"
    needs = frozenset({"index"})
    starts_at_parameter = True

    @property
    def description(self) -> str:
        return say(
            "Effort starts from {share:.0%} of today's, and moves by up to 15% at a time until the index is "
            "{target:g} times its first ten-year mean.",
            share=self.parameter,
            target=self.target,
        )

    def advise(self, records: Records) -> Floats:
        change = np.clip(towards_target(records, self.target), *STEP)
        return np.maximum(records.advice_or(self.parameter) * change, LEAST_EFFORT)


@dataclass(frozen=True)
class EffortByLength(Procedure):
    """Our own, on the f of the rfb rule, so that lengths can be of use without an index."""

    levels = steps(0.025, 1.5, 0.025)
    limits = "effort"
    needs = frozenset({"lengths"})
    starts_at_parameter = True

    @property
    def description(self) -> str:
        return say(
            "Effort is {share:.0%} of today's when the mean length is at its reference, and less when it is lower.",
            share=self.parameter,
        )

    def advise(self, records: Records) -> Floats:
        length = known_mean(records.mean_length[..., -1 - STALE_YEARS :])
        return self.parameter * (length / records.reference_length) ** LENGTH_POWER


@dataclass(frozen=True)
class ClosedSeason(Procedure):
    """The parameter is the months that are added to the end of today's closure."""

    season: SeasonSettings = field(default_factory=SeasonSettings)
    levels = steps(0, 6, 0.25)[::-1]
    limits = "effort"
    needs = frozenset({"season"})

    @property
    def description(self) -> str:
        return say(
            "The closed season is longer by {months:g} months, and {share:.0%} of the lost effort returns in the "
            "open months.",
            months=self.parameter,
            share=self.season.returning,
        )

    @property
    def _effort(self) -> Floats:
        start, today = self.season.start, self.season.months
        if today + self.parameter >= MONTHS:
            return np.zeros(MONTHS)
        longer = open_shares(start, today + self.parameter)
        return monthly_effort(longer, open_shares(start, today), self.season.returning)

    @property
    def months(self) -> Floats | None:
        return self._effort / total if (total := self._effort.sum()) else None

    def advise(self, records: Records) -> Floats:
        return np.full(records.catch.shape[:-1], self._effort.sum())


@dataclass(frozen=True)
class TrueF(Procedure):
    """A yardstick that no manager can follow: the loop applies this multiple of the true Fmsy without error."""

    limits = "true_f"

    @property
    def description(self) -> str:
        return say("Fishing at the true Fmsy, which nobody knows.") if self.parameter else say("No fishing at all.")

    def advise(self, records: Records) -> Floats:
        return np.full(records.catch.shape[:-1], self.parameter)
