from pydantic import Field

from donghai.core.quantities import Quantity
from donghai.core.settings.base import Positive
from donghai.core.text import say
from donghai.methods.lengths import LinfError
from donghai.methods.method import GROWTH, LENGTHS, Method


class LbraSettings(LinfError):
    """LBRA: mortality from mean length, and the risk that it is too high."""

    lc_cm: Positive | None = Field(
        None, description="The length of full selection. By default, the class after the commonest one."
    )
    oldest_cm: Positive | None = Field(
        None, description="The length at the oldest age. By default from the growth curve, or the longest fish."
    )
    steps_per_year: int = Field(12, ge=1, le=12, description="Of the per-recruit model. With 1, SPR comes out higher.")
    spr_limit: float = Field(0.4, gt=0, lt=1, description="The risk of an SPR below this is reported.")
    draws: int = Field(2000, ge=100, le=20_000, description="The number of Monte Carlo draws.")


METHOD = Method(
    __name__,
    "LBRA",
    say("Mortality from mean length, and the risk that spawning potential is too low. SPR is not B/Bmsy."),
    settings=LbraSettings,
    needs=(LENGTHS,),
    needs_growth=GROWTH,
    rank=140,
    quantities={
        "p_low_spr": Quantity("ratio", say("Probability that SPR is too low")),
        "p_overfishing": Quantity("ratio", say("Probability of overfishing")),
        "p_low_ssb": Quantity("ratio", say("Probability that spawning biomass is too low")),
    },
)
