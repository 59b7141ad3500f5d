"""Settings of the production models fitted by likelihood or regression."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from donghai.core.settings.base import OneOrMany, Settings
from donghai.core.text import say

RegressionModel = Literal["schaefer", "fox", "schnute", "walters_hilborn", "i_fox", "d_fox"]


class AspicSettings(Settings):
    """The production model with observation error only."""

    model: Literal["schaefer", "fox", "pella"] = Field("schaefer", description="The production curve.")
    shape: float | None = Field(
        None, ge=0.5, le=6, description="Pella-Tomlinson's n, for the model `pella`. If left out, it is estimated."
    )
    start: Literal["free"] | Annotated[float, Field(ge=0.05, le=2)] = Field(
        1.0, description="B/k in the first year, or `free` to estimate it."
    )
    bootstraps: int = Field(500, ge=100, le=20_000, description="The number of bootstrap refits.")

    @model_validator(mode="after")
    def _shape_has_an_effect(self) -> Self:
        if self.shape is not None and self.model != "pella":
            raise ValueError(say("Only the pella model has a shape."))
        return self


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
