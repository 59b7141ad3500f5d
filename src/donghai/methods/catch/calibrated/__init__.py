from pydantic import Field

from donghai.core.quantities import Quantity
from donghai.core.settings.base import Settings, Share
from donghai.core.text import say
from donghai.methods.method import CATCH, Method


class CalibratedSettings(Settings):
    """The calibrated status. A reliability is the probability that a statement is right: 0 ignores it."""

    management: Share | None = Field(
        None,
        description="How closely the fishery is managed, from 0 to 1: the Fisheries Management Index of its country.",
    )
    window_reliability: Share = Field(0.5, description="The reliability of a prior given in `priors.end`.")
    lengths_reliability: Share = Field(0.5, description="The reliability of a prior from lengths (`priors.from_lbb`).")
    finding_reliability: Share = Field(0.8, description="The reliability of outside evidence on the stock itself.")
    indirect_reliability: Share = Field(
        0.4, description="The reliability of outside evidence on a neighbouring population, or at second hand."
    )


METHOD = Method(
    __name__,
    say("Calibrated"),
    say("Status learned from fully assessed stocks, with intervals as wide as its errors on species it had not seen."),
    settings=CalibratedSettings,
    needs=(CATCH,),
    rank=70,
    uses_priors=False,
    calibrated=True,
    quantities={
        "p_overfished": Quantity("probability", say("Probability that biomass is below Bmsy")),
        "b_change": Quantity("ratio", say("Biomass over that of ten years before")),
        "p_increase": Quantity("probability", say("Probability that biomass rose over ten years")),
    },
)
