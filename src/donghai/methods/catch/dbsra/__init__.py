from pydantic import Field

from donghai.core.text import say
from donghai.methods.catch import BmsyK, BmsyKSd, DepletionSettings, DepletionYear, Draws
from donghai.methods.method import CATCH, MORTALITY, Method


class DbsraSettings(DepletionSettings):
    """DB-SRA. K is bounded only by a `priors.k` that is given."""

    draws: Draws = Field(2000, description="The number of Monte Carlo draws.")
    depletion_year: DepletionYear = None
    fmsy_m: float = Field(0.8, gt=0, le=5, description="The median of Fmsy/M.")
    fmsy_m_log_sd: float = Field(0.2, ge=0, le=1, description="The SD of ln(Fmsy/M).")
    bmsy_k: BmsyK = 0.4
    bmsy_k_sd: BmsyKSd = 0.05


METHOD = Method(
    __name__,
    "DB-SRA",
    say("Finds the unfished biomass that leads to an assumed depletion. Depletion is an input, not a result."),
    settings=DbsraSettings,
    needs=(CATCH, MORTALITY),
    rank=100,
)
