from typing import Annotated, Literal, get_args

from pydantic import Field

from donghai.core.quantities import Quantity
from donghai.core.settings.base import OneOrMany, Settings
from donghai.core.text import say
from donghai.methods.method import CATCH, CPUE, Method

RegressionModel = Literal["schaefer", "fox", "schnute", "walters_hilborn", "i_fox", "d_fox"]


class RegressionSettings(Settings):
    """The production regressions and their screening."""

    models: Annotated[tuple[RegressionModel, ...], OneOrMany] = Field(
        get_args(RegressionModel), min_length=1, description="The regressions to try."
    )
    standard: str | None = Field(
        None,
        description="The stratum or index whose units of effort are used. By default, the stratum with the most "
        "catch, or the longest index.",
    )
    min_r2: float = Field(0.5, ge=0, le=1, description="The least R² of a regression that is kept.")


METHOD = Method(
    __name__,
    say("Regressions"),
    say(
        "Regressions of catch rate on effort; the range is that of the fits kept. The equilibrium fits (Schaefer, "
        "Fox) find a high R² even in noise and overstate MSY when a stock is falling: prefer a dynamic fit."
    ),
    settings=RegressionSettings,
    needs=(CATCH, CPUE),
    rank=60,
    uses_priors=False,
    intervals=False,
    checks={"equilibrium": say("Assumed equilibrium"), "effort_range": say("Range of effort")},
    quantities={
        "emsy": Quantity("effort", say("Effort that gives MSY")),
        "e_opt": Quantity("effort", say("Optimum effort")),
        "y_opt": Quantity("t", say("Optimum yield")),
    },
)
