from pydantic import Field

from donghai.core.text import say
from donghai.methods.lengths import MK, GrowthSettings
from donghai.methods.method import LENGTHS, Method


class LbsprSettings(GrowthSettings):
    """LBSPR: the spawning potential ratio from each year's lengths."""

    m_k: MK | None = Field(None, description="M/K. By default from the life history; failing that, 1.5.")
    fecundity_b: float = Field(3.0, ge=1, le=6, description="Fecundity grows as length to this power.")
    smooth: bool = Field(False, description="Smooth the yearly estimates, as the LBSPR package does for its plots.")
    as_package: bool = Field(
        False, description="Reproduce the LBSPR package, whose SPR is too high when length classes are wide."
    )


METHOD = Method(
    __name__,
    "LBSPR",
    say("Spawning potential from the lengths in the catch, at equilibrium. SPR is not B/Bmsy."),
    settings=LbsprSettings,
    needs=(LENGTHS,),
    needs_growth=("linf_cm",),
    rank=120,
    axes={"lbspr.m_k": "M/K"},
)
