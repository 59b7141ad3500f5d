"""Turn a procedure's figure into one that can be followed."""

from typing import NamedTuple

from donghai.advice.advice_settings import AdviceSettings
from donghai.core.arrays import Floats
from donghai.core.text import say


class Standing(NamedTuple):
    """What is known of a stock, beyond the figure that its procedure gives."""

    evidence: str
    very_likely_depleted: bool


def recent_catch(tonnes: Floats) -> float:
    """The lower of the last catch and the mean of three years, so that neither a spike nor the past raises it."""
    return float(min(tonnes[-1], tonnes[-3:].mean()))


def capped(catch_t: float, recent: float, standing: Standing, settings: AdviceSettings) -> tuple[float, str]:
    """The catch to advise, with the reason if a cap was met or lifted."""
    if catch_t > recent and standing.evidence == "conflicting":
        return recent, say("The evidence is conflicting, so the advice is held at the recent catch.")
    if catch_t > recent and standing.evidence != "data_informed":
        return recent, say("The status rests on assumptions, so the advice is held at the recent catch.")
    # A share of nothing would keep a closed fishery closed for ever.
    if recent and catch_t > (most := (1 + settings.max_increase) * recent):
        return most, say("The rise is capped at {share:.0%} of the recent catch.", share=settings.max_increase)
    if catch_t >= (least := (1 - settings.max_decrease) * recent):
        return catch_t, ""
    if standing.very_likely_depleted:
        return catch_t, say("The stock is very likely depleted, so the cut is not capped.")
    return least, say("The cut is capped at {share:.0%} of the recent catch.", share=settings.max_decrease)
