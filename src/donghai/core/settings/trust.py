"""Settings of the sensitivity grids, the diagnostics and the advice."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from donghai.core import limits
from donghai.core.settings.base import MethodName, Settings
from donghai.core.text import say

Levels = Annotated[tuple[Annotated[float, Field(ge=0, le=10)], ...], Field(min_length=1, max_length=30)]


class Grid(Settings):
    """Scenarios of your own."""

    method: MethodName | None = Field(None, description="The method to refit. By default, the headline one.")
    design: Literal["one_at_a_time", "factorial"] = Field(
        "one_at_a_time", description="Vary each axis alone, or try every combination."
    )
    axes: dict[str, Annotated[list[Any], Field(min_length=1)]] = Field(
        min_length=1, description="The values to try, by dotted setting: `{priors.end: [[0.1, 0.4], [0.4, 0.8]]}`."
    )


class SensitivitySettings(Settings):
    """Refits under other assumptions."""

    default_grid: bool = Field(True, description="Run the default grid, beside any of your own.")
    grids: tuple[Grid, ...] = Field((), description="Grids of your own.")
    max_scenarios: int = Field(
        200, ge=1, le=limits.SCENARIOS, description="The most scenarios that your own grids may hold for a stock."
    )


class DiagnosticsSettings(Settings):
    """Checks of the headline fit."""

    peels: int = Field(5, ge=0, le=15, description="How many last years to leave out, one by one.")


class AdviceSettings(Settings):
    """Projections and the harvest rule. The defaults are the ICES rule for production models."""

    f_target: float = Field(1.0, gt=0, le=2, description="F at or above the trigger, in units of Fmsy.")
    b_trigger: float = Field(0.5, ge=0, le=2, description="Below this B/Bmsy, F falls in proportion.")
    b_limit: float = Field(0.3, ge=0, le=2, description="Below this B/Bmsy, F is zero.")
    percentile: float = Field(35, gt=0, lt=100, description="The percentile of the predicted catch to advise.")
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
