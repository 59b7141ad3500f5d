"""Settings of the sensitivity grids and the diagnostics."""

from typing import Annotated, Any, Literal

from pydantic import Field

from donghai.core import limits
from donghai.core.settings.base import Settings
from donghai.methods.fit_settings import FitSettings, MethodName


class Grid(Settings):
    """Scenarios of your own."""

    method: MethodName | None = Field(None, description="The method to refit. By default, that of the base case.")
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
    """Checks of the base case."""

    peels: int = Field(5, ge=0, le=15, description="How many last years to leave out, one by one.")


class AssessSettings(FitSettings):
    """The fit, and how it is put to the test."""

    sensitivity: SensitivitySettings = Field(default_factory=SensitivitySettings)
    diagnostics: DiagnosticsSettings = Field(default_factory=DiagnosticsSettings)
