from typing import Annotated, Literal

from pydantic import Field

from donghai.core.settings.base import OneOrMany, Settings, Year
from donghai.core.text import say
from donghai.methods.ages import AXES, CHECKS, NEEDS, QUANTITIES, RECENT, REQUIRED_CHECKS, SURVEY
from donghai.methods.method import Method

Keys = tuple[Annotated[int, Field(ge=-1)], ...]


class SamSettings(Settings):
    """SAM. Keys are lists with a number for each age: equal keys share a parameter, and -1 is none."""

    recruitment: Literal["random_walk", "ricker", "beverton_holt", "hockey_stick", "constant"] = Field(
        "random_walk", description="What recruitment varies around."
    )
    recruitment_breaks: Annotated[tuple[float, ...], OneOrMany] = Field(
        (), description="`constant` recruitment takes a new level after each of these years."
    )
    f_correlation: Literal["independent", "compound", "ar1"] = Field(
        "ar1", description="How the yearly steps in F are correlated: not at all, equally, or less as ages differ."
    )
    f_keys: Keys | None = Field(None, description="Keys of F. By default, one an age, with the oldest two shared.")
    f_sd_keys: Keys | None = Field(None, description="Keys of the SD of the steps in F. By default, one for all.")
    n_sd_keys: Keys | None = Field(
        None, description="Keys of the SD of the process in numbers. By default, one for recruits and one for the rest."
    )
    q_keys: dict[str, Keys] = Field(
        {}, description="Keys of catchability, by survey. By default, one an age, with its oldest two shared."
    )
    power_keys: dict[str, Keys] = Field({}, description="Keys of a power of abundance, by survey. By default, none.")
    sd_keys: dict[str, Keys] = Field(
        {}, description="Keys of the SD of observations, for `catch` and by survey. By default, one for each."
    )
    correlation_keys: dict[str, Keys] = Field(
        {}, description="For `catch` or a survey with correlated errors, a key for each step from one age to the next."
    )
    catch_scaling: dict[Year, Keys] = Field({}, description="Keys of a multiplier of the reported catch, by year.")
    two_se_limits: bool = Field(False, description="Make intervals ± 2 standard errors, as SAM does, and not 1.96.")


METHOD = Method(
    __name__,
    "SAM",
    say("A state-space model of catch and surveys at age, in which selectivity may change from year to year."),
    settings=SamSettings,
    needs=(*NEEDS, SURVEY),
    rank=4,
    options_from="model.cfg",
    leads=RECENT,
    quantities=QUANTITIES,
    axes=AXES,
    checks=CHECKS,
    required_checks=REQUIRED_CHECKS,
    uses_priors=False,
)
