"""Settings of CMSY and the state-space production models."""

from typing import Annotated

from pydantic import Field

from donghai.core.settings.base import Settings, Year

Chains = Annotated[int, Field(ge=2, le=8, description="The number of Markov chains.")]
ChainDraws = Annotated[
    int, Field(ge=100, le=10_000, description="Draws a chain. More are taken while the fit has not converged.")
]
ProcessSd = Annotated[
    float, Field(ge=0.01, le=0.5, description="The centre of the prior of the yearly process error, as an SD of ln B.")
]
IndexSd = Annotated[
    float, Field(ge=0.01, le=1, description="The least SD of the log of an index. Its CV and a fitted part add to it.")
]
CatchSd = Annotated[float, Field(ge=0, le=0.5, description="The SD of the log of true over recorded catch.")]


class CmsySettings(Settings):
    """CMSY, from catch and resilience."""

    pairs: int = Field(20_000, ge=1_000, le=200_000, description="Pairs of r and k a round. More give less noise.")
    process_sd: float = Field(0.1, ge=0, le=0.5, description="The SD of the log of a year's production.")
    catch_cv: float = Field(0.3, ge=0, le=1, description="The CV of true over recorded catch.")


class BsmSettings(Settings):
    """BSM, the Bayesian Schaefer model of catch and indices."""

    chains: Chains = 4
    draws: ChainDraws = 1_000
    process_sd: ProcessSd = 0.05
    index_sd: IndexSd = 0.15
    catch_sd: CatchSd = 0.15


class PellaSettings(Settings):
    """The Bayesian Pella-Tomlinson model of catch and indices, as in JABBA."""

    chains: Chains = 4
    draws: ChainDraws = 1_000
    bmsy_k: float = Field(0.4, ge=0.2, le=0.8, description="Bmsy/k, which sets the shape: 0.5 is Schaefer, 0.368 Fox.")
    process_sd: ProcessSd = 0.05
    process_from: Year | None = Field(None, description="Before this year the process error is held at an SD of 0.01.")
    index_sd: IndexSd = 0.2
    catch_sd: CatchSd = 0.1
    max_b_k: float = Field(1.3, ge=1, le=2, description="The soft upper bound of B/k.")
