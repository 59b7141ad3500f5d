"""Settings of the management strategy evaluation."""

from typing import Annotated, Literal

from pydantic import Field

from donghai.core import limits
from donghai.core.settings.base import OneOrMany, Settings, Year

Rival = Literal[
    "low_biomass", "middle_biomass", "high_biomass", "misreporting", "effort_creep", "hyperstable_index",
    "poor_recruitment", "production", "young_fish",
]  # fmt: skip
LogSd = Annotated[float, Field(ge=0, le=1.5)]


class StrategySettings(Settings):
    """What `donghai evaluate` tests, and against what. Each error is the SD of a log."""

    replicates: int = Field(200, ge=10, le=limits.REPLICATES, description="Simulated futures in each operating model.")
    years: int = Field(30, ge=6, le=limits.SIMULATED_YEARS, description="The years of each future.")
    risk_limit: float = Field(0.2, gt=0, lt=1, description="The highest acceptable risk of low biomass.")
    low_biomass: float = Field(0.5, gt=0, le=2, description="The B/Bmsy below which biomass counts as low.")
    procedures: Annotated[tuple[str, ...], OneOrMany] | None = Field(
        None, description="The procedures to test, beside today's catch, effort and advice. By default, all."
    )
    rivals: Annotated[tuple[Rival, ...], OneOrMany] | None = Field(
        None, description="The operating models beside the reference. By default, all that apply."
    )
    tune: bool = Field(True, description="Also test each procedure with its parameter tuned to the risk limit.")
    data_lag: int = Field(2, ge=1, le=5, description="Years from the newest data to the first that the advice binds.")
    interval: int = Field(2, ge=1, le=20, description="Years between decisions.")
    decision_years: Annotated[tuple[Year, ...], OneOrMany, Field(min_length=1)] | None = Field(
        None, description="The years in which new advice starts to bind, in place of `interval`."
    )
    catch_sd: LogSd = Field(0.1, description="The error of the recorded catch.")
    index_sd: LogSd | None = Field(
        None, description="The error of the index. By default that of the base case, or else 0.25."
    )
    length_sd: LogSd = Field(0.05, description="The error of the mean length.")
    implementation_sd: LogSd = Field(0.1, description="The error with which a catch limit is kept.")
    catchability_sd: LogSd = Field(0.2, description="The yearly error of F at a given effort.")
    process_sd: float = Field(0.1, gt=0, le=1, description="The least yearly error of biomass, in a production model.")
    recruitment_sd: float = Field(
        0.5, gt=0, le=1.5, description="The error of recruitment, in an age-structured model."
    )
    drift: float = Field(2, ge=0, le=10, description="In `misreporting` and `effort_creep`: percent a year.")
