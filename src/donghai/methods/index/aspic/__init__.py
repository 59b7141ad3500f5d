from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from donghai.core.settings.base import Settings
from donghai.core.text import say
from donghai.methods.method import CATCH, INDEX, Method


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


METHOD = Method(
    __name__,
    "ASPIC",
    say("A production model fitted by maximum likelihood, with all error in the index and bootstrap intervals."),
    settings=AspicSettings,
    needs=(CATCH, INDEX),
    rank=50,
    uses_priors=False,
    axes={"aspic.model": say("Production curve"), "aspic.start": say("Initial depletion")},
)
