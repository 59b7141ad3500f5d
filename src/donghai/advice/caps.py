"""Turn a procedure's figure into one that can be followed."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from donghai.advice.advice_settings import AdviceSettings
from donghai.advice.procedure import Procedure, Records
from donghai.advice.standing import Standing
from donghai.core.arrays import Floats
from donghai.core.text import say, sentences


class Caps(NamedTuple):
    """The most that advice may rise and fall, as shares. None is no cap."""

    increase: float | None = None
    decrease: float | None = None

    def applied(self, wanted: Floats, before: Floats, closed: ArrayLike) -> Floats:
        """A share of nothing would keep a fishery closed for ever, so one that is `closed` may rise freely."""
        if self.increase is not None:
            free = np.logical_and(closed, self.increase > 0)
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


def capped(wanted: float, records: Records, standing: Standing, settings: AdviceSettings) -> tuple[float, str]:
    """The catch to advise, with the reason if a default cap was met or lifted."""
    recent = records.recent_catch
    catch_t = float(default_caps(standing, settings).applied(np.array(wanted), recent, records.long_closed))
    if catch_t > wanted:
        cap = say("The cut is capped at {share:.0%} of the recent catch.", share=settings.max_decrease)
        unknown = say("There is no calibrated status to show whether the stock is depleted enough to lift that cap.")
        return catch_t, sentences(cap, unknown if standing.very_likely_depleted is None else None)
    if catch_t == wanted:
        lifted = settings.caps and catch_t < (1 - settings.max_decrease) * recent
        return catch_t, say("The stock is very likely depleted, so the cut is not capped.") if lifted else ""
    if not recent:
        return catch_t, say("The advice is zero only because the last catch was, and the caps start from that.")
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
            before = records.advice_or(self.procedure.status_quo(records))
            closed = (records.last_advice == 0) | ((before == 0) & records.long_closed)
            wanted = self.from_last_advice.applied(wanted, before, closed)
        if self.from_recent_catch != NO_CAPS:
            wanted = self.from_recent_catch.applied(wanted, records.recent_catch, records.long_closed)
        return wanted
