"""Settings of the advice, and with them all the settings of a stock."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from donghai.assess.assess_settings import AssessSettings
from donghai.core.settings.base import Settings
from donghai.core.text import say

Levels = Annotated[tuple[Annotated[float, Field(ge=0, le=10)], ...], Field(min_length=1, max_length=30)]


class AdviceSettings(Settings):
    """Projections and the harvest rule. The defaults are the ICES rule for production models."""

    f_target: float = Field(1.0, gt=0, le=2, description="F at or above the trigger, in units of Fmsy.")
    b_trigger: float = Field(0.5, ge=0, le=2, description="Below this B/Bmsy, F falls in proportion.")
    b_limit: float = Field(0.3, ge=0, le=2, description="Below this B/Bmsy, F is zero.")
    percentile: float = Field(35, gt=0, lt=100, description="The percentile of the predicted catch to advise.")
    caps: bool = Field(
        True, description="Cap the change from the recent catch. Without this, the advice is the rule's own."
    )
    max_increase: float = Field(
        0.2, ge=0, le=10, description="The most that it may rise, as a share, on good evidence."
    )
    max_decrease: float = Field(
        0.3, ge=0, le=1, description="The most that it may fall, unless the stock is very likely depleted."
    )
    years: int = Field(10, ge=1, le=50, description="The years of the Kobe II matrix.")
    catch_levels: Levels = Field(
        (0, 0.25, 0.5, 0.75, 1, 1.25, 1.5),
        description="Constant catches to project, in units of the last (or if zero, the mean).",
    )
    f_levels: Levels = Field((0.25, 0.5, 0.75, 1, 1.25), description="Constant F to project, in units of Fmsy.")
    rebuild_chance: float = Field(0.5, gt=0, lt=1, description="The chance of B >= Bmsy that counts as rebuilt.")

    @model_validator(mode="after")
    def _limit_below_trigger(self) -> Self:
        if self.b_limit > self.b_trigger:
            raise ValueError(say("b_limit must not be above b_trigger."))
        return self


class StockSettings(AssessSettings):
    """The fit, and what is made of it."""

    advice: AdviceSettings = Field(default_factory=AdviceSettings)
