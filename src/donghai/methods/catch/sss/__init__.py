from typing import Annotated, Self

from pydantic import Field, model_validator

from donghai.core.settings.base import Positive, Range, Settings, Share
from donghai.core.text import say
from donghai.methods.catch import DepletionSettings, DepletionYear, Draws
from donghai.methods.method import CATCH, MORTALITY, Method

MOST_AGES = 150
STEEPNESS_BOUNDS = (0.25, 0.99)
_AGES = Field(min_length=3, max_length=MOST_AGES + 1)


class AtAge(Settings):
    """Schedules from age 0 to the plus group."""

    spawning_output: Annotated[tuple[Annotated[float, Field(ge=0)], ...], _AGES] = Field(
        description="Of a female, in any unit. That of age 0 counts as nil."
    )
    selectivity: Annotated[tuple[Share, ...], _AGES] = Field(description="The share of full fishing mortality.")
    weight: Annotated[tuple[Positive, ...], _AGES] = Field(description="Of a fish in the catch, in any unit.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        same_ages = len(self.spawning_output) == len(self.selectivity) == len(self.weight)
        if not (same_ages and any(self.spawning_output[1:]) and any(self.selectivity)):
            raise ValueError(say("The three schedules must cover the same ages, and none may be all zero."))
        return self


class SssSettings(DepletionSettings):
    """Simple Stock Synthesis. Its B/B0 is that of spawning biomass."""

    draws: Draws = Field(500, description="The number of Monte Carlo draws.")
    depletion_year: DepletionYear = None
    steepness: float = Field(
        0.6, gt=STEEPNESS_BOUNDS[0], lt=STEEPNESS_BOUNDS[1], description="The mean of Beverton-Holt steepness."
    )
    steepness_sd: float = Field(0.15, ge=0, le=0.3, description="The SD of steepness.")
    selectivity_cm: Range | None = Field(
        None, description="The lengths at 50% and 95% selection. By default, those at maturity."
    )
    at_age: AtAge | None = Field(None, description="Schedules by age, in place of growth and maturity.")

    @model_validator(mode="after")
    def _one_selectivity(self) -> Self:
        if self.at_age and self.selectivity_cm:
            raise ValueError(say("`{name}` has no effect beside `{other}`.", name="selectivity_cm", other="at_age"))
        return self


METHOD = Method(
    __name__,
    "SSS",
    say(
        "An age-structured model driven by catch; its biomass is that of spawners. Depletion is an input, not a result."
    ),
    settings=SssSettings,
    needs=(CATCH, MORTALITY),
    rank=110,
)
