"""How the environment acts on a stock's production."""

from typing import Self

from pydantic import Field, model_validator

from donghai.core.settings.base import Positive, Settings, Year
from donghai.core.text import say


class ProductivitySettings(Settings):
    """Surplus production is multiplied by exp(effect × the covariate's departure from its mean)."""

    covariate: str | None = Field(None, description="The column of the table `environment` that acts on production.")
    lag: int = Field(0, ge=0, le=10, description="The covariate acts on production this many years later.")
    effect: float | None = Field(
        None, description="Fix the effect, for one unit of the covariate. By default it is estimated from the indices."
    )
    effect_sd: Positive = Field(
        0.25, description="The SD of the prior of the effect, whose mean is 0. The default suits a temperature in °C."
    )
    reference_years: tuple[Year, Year] | None = Field(
        None,
        description="The first and last of the years whose mean covariate sets MSY, Fmsy, the projections and the "
        "advice. By default, the last five years of the fit.",
    )

    @model_validator(mode="after")
    def _years_in_order(self) -> Self:
        if self.reference_years and self.reference_years[0] > self.reference_years[1]:
            raise ValueError(say("The first of the reference years must not be after the last."))
        return self
