from typing import Self

from pydantic import Field, model_validator

from donghai.core.text import say
from donghai.methods.lengths import GrowthSettings
from donghai.methods.method import GROWTH, LENGTHS, Method


class LimeSettings(GrowthSettings):
    """LIME: an age-structured model with random recruitment, fitted to all years' lengths at once."""

    steepness: float = Field(1.0, gt=0.2, le=1, description="The steepness of Beverton-Holt recruitment.")
    f_sd: float = Field(0.2, ge=0.01, le=2, description="The SD of the change in F from one year to the next.")
    use_catch: bool = Field(False, description="Fit the catch too, which gives biomass in tonnes.")
    use_indices: bool = Field(False, description="Fit the abundance indices too.")
    catch_sd: float = Field(0.2, ge=0.01, le=2, description="The log-SD of the error in catch.")
    index_sd: float = Field(0.2, ge=0.01, le=2, description="The least log-SD of the error in an index.")

    @model_validator(mode="after")
    def _errors_have_an_effect(self) -> Self:
        for name, switch in ("catch_sd", "use_catch"), ("index_sd", "use_indices"):
            if getattr(self, name) != type(self).model_fields[name].default and not getattr(self, switch):
                raise ValueError(say("`{name}` has no effect without `{other}`.", name=name, other=switch))
        return self


METHOD = Method(
    __name__,
    "LIME",
    say("Spawning potential from lengths, with recruitment that varies by year. SPR is not B/Bmsy."),
    settings=LimeSettings,
    needs=(LENGTHS,),
    needs_growth=GROWTH,
    rank=130,
)
