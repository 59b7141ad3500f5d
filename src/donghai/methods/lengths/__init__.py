"""Methods that need samples of lengths, and the settings that they share."""

from typing import Annotated

from pydantic import Field

from donghai.core.settings.base import Settings

MK = Annotated[float, Field(ge=0.1, le=10)]


class LinfError(Settings):
    linf_error: float = Field(0.05, ge=0, le=0.2, description="The log-SD of the error in L∞, for the intervals.")


class GrowthSettings(LinfError):
    m_k_error: float = Field(0.2, ge=0, le=0.6, description="The log-SD of the error in M/K, for the intervals.")
    length_cv: float = Field(0.1, ge=0.02, le=0.3, description="The CV of length among fish of one age.")
