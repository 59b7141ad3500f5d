"""Turn a procedure's figure into one that can be followed."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from donghai.advice.advice_settings import AdviceSettings
from donghai.advice.procedure import Procedure, Records
from donghai.core.arrays import Floats
from donghai.core.text import say, sentences


class Standing(NamedTuple):
    """What is known of a stock, beyond the figure that its procedure gives."""

    evidence: str
    very_likely_depleted: bool


class Caps(NamedTuple):
    """The most that advice may rise and fall, as shares. None is no cap."""

    increase: float | None = None
    decrease: float | None = None

    def applied(self, wanted: Floats, before: Floats) -> Floats:
        if self.increase is not None:
            # A share of nothing would keep a closed fishery closed for ever.
            free = (before == 0) & (self.increase > 0)
            wanted = np.where(free, wanted, np.minimum(wanted, (1 + self.increase) * before))
        return wanted if self.decrease is None else np.maximum(wanted, (1 - self.decrease) * before)

    @property
    def description(self) -> str:
        return sentences(
            None if self.increase is None else say("It rises by at most {share:.0%} at a time.", share=self.increase),
            None if self.decrease is None else say("It falls by at most {share:.0%} at a time.", share=self.decrease),
        )


NO_CAPS = Caps()


def default_caps(standing: Standing, settings: AdviceSettings) -> Caps:
    """On the change from the recent catch."""
    if not settings.caps:
        return NO_CAPS
    increase = settings.max_increase if standing.evidence == "data_informed" else 0.0
    return Caps(increase, None if standing.very_likely_depleted else settings.max_decrease)


@dataclass(frozen=True)
class Strategy:
    """A procedure as it is put into practice. The real stock and the closed loop both take their advice from this."""

    procedure: Procedure
    from_last_advice: Caps = NO_CAPS
    from_recent_catch: Caps = NO_CAPS  # binds only a limit on catch

    @property
    def description(self) -> str:
        caps = self.from_last_advice.description, self.from_recent_catch.description
        return sentences(self.procedure.description, *caps)

    def at(self, parameter: Any) -> Self:
        return replace(self, procedure=replace(self.procedure, parameter=parameter))

    def advise(self, records: Records) -> Floats:
        """NaN where the procedure gives no number that could be a limit."""
        wanted = self.procedure.advise(records)
        wanted = np.where(np.isfinite(wanted) & (wanted >= 0), wanted, np.nan)
        if self.from_last_advice != NO_CAPS:
            wanted = self.from_last_advice.applied(wanted, records.advice_or(self.procedure.status_quo(records)))
        if self.from_recent_catch != NO_CAPS and self.procedure.limits == "catch":
            wanted = self.from_recent_catch.applied(wanted, records.recent_catch)
        return wanted
