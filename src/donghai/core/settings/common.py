"""The settings of a stock that belong to no one method."""

from typing import Annotated, Literal

from pydantic import Field

from donghai.core.settings.at_age import AtAgeSettings
from donghai.core.settings.base import OneOrMany, Positive, Settings, Year
from donghai.core.settings.given_priors import PriorSettings
from donghai.core.settings.life_history import LifeHistory, MortalitySettings
from donghai.core.settings.productivity_settings import ProductivitySettings


class SeriesSettings(Settings):
    """Which data the methods see, and what is assumed about their bias."""

    first_year: Year | None = Field(None, description="Leave out data before this year.")
    last_year: Year | None = Field(None, description="Leave out data after this year.")
    raised_years: Literal["all", "gaps"] | tuple[Year, Year] = Field(
        "gaps",
        description="When catch comes from port samples: in `gaps` of the reported catch, in `all` years that have "
        "it, or from a first to a last year.",
    )
    reported_only: bool = Field(
        False, description="Use only the span of reported or raised catch, and join its gaps with straight lines."
    )
    catch_factor: Positive = Field(1.0, description="True catch over recorded catch, in the last year.")
    catch_trend: float = Field(0.0, ge=-20, le=20, description="Yearly change of that factor, in percent.")
    effort_creep: float = Field(0.0, ge=0, le=20, description="Yearly gain in fishing power, in percent.")
    absolute_index: bool = Field(False, description="The indices are biomass in tonnes, so that q is near 1.")
    indices: Annotated[tuple[str, ...], OneOrMany] | None = Field(
        None, description="The indices to fit, by name. By default, all that are not scenarios."
    )


class CommonSettings(Settings):
    """Each of these may be set for all stocks, or for one under `per_stock`."""

    seed: int = Field(1, ge=0, description="The seed of all random numbers.")
    methods: str | tuple[str, ...] = "auto"  # `FitSettings` narrows these two to the names of the methods
    headline: str | None = None
    series: SeriesSettings = Field(default_factory=SeriesSettings)
    priors: PriorSettings = Field(default_factory=PriorSettings)
    productivity: ProductivitySettings = Field(default_factory=ProductivitySettings)
    life: LifeHistory = Field(default_factory=LifeHistory)
    mortality: MortalitySettings = Field(default_factory=MortalitySettings)
    at_age: AtAgeSettings = Field(default_factory=AtAgeSettings)
