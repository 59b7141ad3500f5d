"""Turn a procedure's figure into one that can be followed."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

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
        rise = say("It rises by at most {share:.0%} at a time.", share=self.increase or 0)
        return sentences(
            None if self.increase is None else rise if self.increase else say("It never rises."),
            None if self.decrease is None else say("It falls by at most {share:.0%} at a time.", share=self.decrease),
        )


NO_CAPS = Caps()


def default_caps(standing: Standing, settings: AdviceSettings) -> Caps:
    """On the change from the recent catch."""
    if not settings.caps:
        return NO_CAPS
    increase = settings.max_increase if standing.evidence == "data_informed" else 0.0
    return Caps(increase, None if standing.very_likely_depleted else settings.max_decrease)


def capped(wanted: float, recent: float, standing: Standing, settings: AdviceSettings) -> tuple[float, str]:
    """The catch to advise, with the reason if a default cap was met or lifted."""
    catch_t = float(default_caps(standing, settings).applied(np.array(wanted), np.array(recent)))
    if catch_t > wanted:
        return catch_t, say("The cut is capped at {share:.0%} of the recent catch.", share=settings.max_decrease)
    if catch_t == wanted:
        lifted = settings.caps and catch_t < (1 - settings.max_decrease) * recent
        return catch_t, say("The stock is very likely depleted, so the cut is not capped.") if lifted else ""
    if standing.evidence == "data_informed":
        return catch_t, say("The rise is capped at {share:.0%} of the recent catch.", share=settings.max_increase)
    if standing.evidence == "conflicting":
        return catch_t, say("The evidence is conflicting, so the advice is held at the recent catch.")
    return catch_t, say("The status rests on assumptions, so the advice is held at the recent catch.")


@dataclass(frozen=True)
class Strategy:
    """A procedure as it is put into practice. The real stock and the closed loop both take their advice from this."""

    procedure: Procedure
    from_last_advice: Caps = NO_CAPS
    from_recent_catch: Caps = NO_CAPS

    @property
    def description(self) -> str:
        return sentences(
            self.procedure.description, self.from_last_advice.description, self.from_recent_catch.description
        )

    def at(self, parameter: float) -> Self:
        return replace(self, procedure=replace(self.procedure, parameter=parameter))

    def advise(self, records: Records) -> Floats:
        """NaN where the procedure gives no number that could be a limit."""
        wanted = self.procedure.advise(records)
        wanted = np.where(np.isfinite(wanted) & (wanted >= 0), wanted, np.nan)
        if self.from_last_advice != NO_CAPS:
            wanted = self.from_last_advice.applied(wanted, records.advice_or(self.procedure.status_quo(records)))
        if self.from_recent_catch != NO_CAPS:
            wanted = self.from_recent_catch.applied(wanted, records.recent_catch)
        return wanted
