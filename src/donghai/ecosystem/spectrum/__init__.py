"""A size spectrum of the region's stocks, for scenarios of effort and mesh size and never for status."""

from typing import Annotated

from pydantic import Field

from donghai.core.settings.base import OneOrMany, Settings


class SpectrumSettings(Settings):
    """A size-spectrum model of the stocks, for scenarios of effort and mesh size."""

    f: float = Field(gt=0, le=5, description="Today's fishing mortality of fully selected fish, per year.")
    capture_g: float = Field(ge=0.1, le=1e5, description="The weight at which half of the fish are retained today.")
    fitted_years: int = Field(40, ge=10, le=200, description="How many of the last years of catch are fitted.")
    beta: float = Field(100.0, ge=5, le=1e4, description="A predator's weight over that of the prey it likes best.")
    sigma: float = Field(1.6, ge=0.5, le=3, description="The width of that preference, as an SD of ln weight.")
    theta: float = Field(0.5, ge=0.05, le=1, description="How readily a fish is eaten, beside plankton of its size.")
    effort: Annotated[tuple[Annotated[float, Field(ge=0, le=5)], ...], OneOrMany] = Field(
        (0.5, 0.75, 1.25), description="The scenarios' effort, as multiples of today's."
    )
    mesh: Annotated[tuple[Annotated[float, Field(ge=0.2, le=10)], ...], OneOrMany] = Field(
        (1.5, 2.0), description="The scenarios' length at capture, as multiples of today's."
    )
