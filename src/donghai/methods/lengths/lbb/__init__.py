from typing import Annotated, Literal

from pydantic import Field

from donghai.core.quantities import Quantity
from donghai.core.settings.base import OneOrMany, Positive, Settings, Year
from donghai.core.text import say
from donghai.methods.lengths import MK
from donghai.methods.method import ALWAYS, LENGTHS, Method


class LbbSettings(Settings):
    """LBB: biomass relative to the unfished state, from each year's lengths."""

    years: Annotated[tuple[Year, ...], OneOrMany, Field(min_length=1)] | None = Field(
        None, description="The years to fit. By default, all."
    )
    use_life: bool = Field(True, description="Centre the priors of L∞ and M/K on the life history, where it has them.")
    m_k: MK | None = Field(None, description="The centre of the prior of M/K. If unknown: 1.5.")
    lc_cm: Positive | None = Field(None, description="The centre of the prior of Lc. By default, from the lengths.")
    cut_cm: Positive | None = Field(None, description="Leave out fish below this length.")
    start_cm: Positive | None = Field(None, description="The length of full selection, for the prior of Z/K.")
    selectivity: Literal["logistic", "gaussian"] = Field("logistic", description="`gaussian` is for gill nets.")
    merge_years: bool = Field(False, description="Pool each year with the one before, where samples are small.")
    pile_up: bool | Literal["estimate"] = Field(
        True, description="Allow for fish staying longer in the larger classes. Without it, B/B0 comes out higher."
    )
    model_error: float = Field(
        0.5, ge=0, le=2, description="The log-SD that the intervals of B/B0 allow for a stock out of equilibrium."
    )


METHOD = Method(
    __name__,
    "LBB",
    say("Relative biomass and fishing mortality from the lengths in the catch, at equilibrium."),
    settings=LbbSettings,
    needs=(LENGTHS,),
    rank=40,
    leads=ALWAYS,
    gives_depletion=True,
    required_checks=("convergence", "plausible", "length_fit", "interval_width"),
    axes={"lbb.m_k": "M/K"},
    quantities={
        "bmsy_b0": Quantity("ratio", "Bmsy/B0"),
        "lc_opt": Quantity("cm", say("Best length at first capture")),
        "l_opt": Quantity("cm", say("Length of greatest biomass")),
    },
)
