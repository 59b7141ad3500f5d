"""Methods that need only catch and an assumed depletion, and the settings that they share."""

from typing import Annotated

from pydantic import Field

from donghai.core import limits
from donghai.core.settings.base import Settings, Year

BMSY_K_BOUNDS = (0.05, 0.85)
Draws = Annotated[int, Field(ge=100, le=limits.DRAWS)]
Start = Annotated[
    float | None, Field(gt=0, le=1, description="A fixed B/B0 in the first year, in place of `priors.start`.")
]
DepletionYear = Annotated[
    Year | None,
    Field(description="The year of the final B/B0, at most one after the catch. By default, that of `priors.end`."),
]
BmsyK = Annotated[float, Field(gt=BMSY_K_BOUNDS[0], lt=BMSY_K_BOUNDS[1], description="The mean of Bmsy/B0.")]
BmsyKSd = Annotated[float, Field(ge=0, le=0.3, description="The SD of Bmsy/B0.")]


class DepletionSettings(Settings):
    """What is assumed of B/B0, for the methods that draw it."""

    start_depletion: Start = None
    depletion: float | None = Field(
        None, gt=0, lt=1, description="The mean of the final B/B0. By default, the middle of `priors.end`."
    )
    depletion_sd: float | None = Field(
        None,
        ge=0,
        le=0.4,
        description="Its SD. By default `priors.end` is its 95% interval or, with `depletion`, the SD is a quarter of "
        "the way to the nearer of 0 and 1.",
    )
