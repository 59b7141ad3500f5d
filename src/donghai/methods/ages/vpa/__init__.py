"""Virtual population analysis, tuned to indices."""

from typing import Annotated, Literal

from pydantic import Field

from donghai.core.settings.base import OneOrMany, Positive, Settings, Year
from donghai.core.text import say
from donghai.methods.ages import AXES, CHECKS, NEEDS, QUANTITIES, RECENT, REQUIRED_CHECKS
from donghai.methods.method import Method


class VpaSettings(Settings):
    """Virtual population analysis."""

    equation: Literal["pope", "exact"] = Field("pope", description="Pope's approximation, or the catch equation.")
    terminal_f: Literal["auto", "free", "scaled"] = Field(
        "auto",
        description="Estimate the last year's F at each age, or one multiple of recent selectivity. `auto` frees the "
        "ages whose cohorts a survey has lately seen.",
    )
    recent_years: int = Field(3, ge=1, le=30, description="The years before the last that give its F or selectivity.")
    selectivity_over: Literal["highest", "oldest"] = Field(
        "highest", description="Under `scaled`, selectivity is F over the year's highest, or over the oldest age's."
    )
    weighting: Literal["equal", "likelihood"] = Field(
        "equal", description="Least squares, or maximum likelihood with an SD for each index and age."
    )
    shared_sd: tuple[tuple[str, ...], ...] = Field((), description="Groups of surveys that share that SD.")
    power: Annotated[tuple[str, ...], OneOrMany] = Field(
        (), description="Surveys that follow an estimated power of abundance."
    )
    ridge: float = Field(0.0, ge=0, lt=1, description="The weight of a penalty on the squares of the last year's F.")
    survey_mortality: Literal["total", "natural"] = Field("total", description="What fish die of before a survey.")
    recruits: dict[Year, Positive] = Field({}, description="Recruits that replace the estimates, by year.")
    catch_cv: float = Field(0.1, ge=0, le=1, description="The error of the catch at age, in the bootstrap alone.")


METHOD = Method(
    __name__,
    "VPA",
    say("Follows each cohort back through its catches, tuned to the surveys."),
    needs=NEEDS,
    rank=6,
    leads=RECENT,
    settings=VpaSettings,
    quantities=QUANTITIES,
    axes=AXES,
    checks=CHECKS,
    decisive_checks=("jitter",),
    required_checks=REQUIRED_CHECKS,
    uses_priors=False,
)
