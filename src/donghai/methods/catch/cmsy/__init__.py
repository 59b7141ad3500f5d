from pydantic import Field

from donghai.core.settings.base import Settings
from donghai.core.text import say
from donghai.methods.method import ALWAYS, CATCH, Method


class CmsySettings(Settings):
    """CMSY, from catch and resilience."""

    pairs: int = Field(20_000, ge=1_000, le=200_000, description="Pairs of r and k a round. More give less noise.")
    process_sd: float = Field(0.1, ge=0, le=0.5, description="The SD of the log of a year's production.")
    catch_cv: float = Field(0.3, ge=0, le=1, description="The CV of true over recorded catch.")


METHOD = Method(
    __name__,
    "CMSY",
    say("Finds the growth rates and stock sizes that could have borne the catches. Its status follows the priors."),
    settings=CmsySettings,
    needs=(CATCH,),
    rank=30,
    leads=ALWAYS,
    keeps_draws=True,
    axes={"cmsy.catch_cv": say("Error in catch")},
    checks={"viable_pairs": say("Viable r-k pairs")},
    decisive_checks=("viable_pairs",),
)
