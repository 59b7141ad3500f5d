from pydantic import Field

from donghai.core.settings.base import Settings
from donghai.core.text import say
from donghai.methods.catch import DepletionYear, Draws, Start
from donghai.methods.method import CATCH, Method


class CatchMsySettings(Settings):
    """Catch-MSY. Its ranges of r and B/k are those of `priors`."""

    draws: Draws = Field(4000, description="The number of Monte Carlo draws.")
    start_depletion: Start = None
    depletion_year: DepletionYear = None
    process_sd: float = Field(0.0, ge=0, le=0.5, description="The SD of the yearly error in ln B.")


METHOD = Method(
    __name__,
    "Catch-MSY",
    say("The forerunner of CMSY: MSY from catch and resilience."),
    settings=CatchMsySettings,
    needs=(CATCH,),
    rank=80,
    axes={"catch_msy.process_sd": say("Process error")},
)
