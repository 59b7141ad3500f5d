"""Methods that need samples of lengths, and the settings that they share."""

from typing import Annotated

from pydantic import Field

from donghai.core.quantities import Quantity
from donghai.core.settings.base import Settings
from donghai.core.text import say

MK = Annotated[float, Field(ge=0.1, le=10)]


class LinfError(Settings):
    linf_error: float = Field(0.05, ge=0, le=0.2, description="The log-SD of the error in L∞, for the intervals.")


class GrowthSettings(LinfError):
    m_k_error: float = Field(0.2, ge=0, le=0.6, description="The log-SD of the error in M/K, for the intervals.")
    length_cv: float = Field(0.1, ge=0.02, le=0.3, description="The CV of length among fish of one age.")


class GrowthErrors(LinfError):
    k_error: float = Field(0.15, ge=0, le=1, description="The log-SD of the error in K, for the intervals.")
    years: int = Field(3, ge=1, le=100, description="The last years whose lengths are pooled, to even out cohorts.")


EXPLOITATION = {"f_z": Quantity("ratio", say("Exploitation rate, E = F/Z"))}
