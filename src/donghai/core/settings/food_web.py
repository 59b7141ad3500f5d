"""Settings of multispecies VPA."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from donghai.core.settings.base import OneOrMany, Positive, Settings
from donghai.core.settings.table_file import TableFile
from donghai.core.text import say

OTHER_FOOD = "other"  # in place of a prey's name


class MsvpaSettings(Settings):
    """Multispecies VPA: predation among the stocks that have data at age."""

    rations: TableFile = Field(description="What one predator of each age eats in a year.")
    suitabilities: TableFile | None = Field(None, description="Each prey age's suitability for each predator age.")
    stomachs: TableFile | None = Field(None, description="Stomach contents by year, in place of suitabilities.")
    other_food_t: Positive | None = Field(None, description="The biomass of all other food. Suitabilities need it.")
    m1: dict[str, Annotated[tuple[Positive, ...], OneOrMany, Field(min_length=1)]] = Field(
        description="By prey stock, natural mortality apart from these predators: for all ages, or for each."
    )
    feed_fits: bool = Field(False, description="Give each prey's own fits M1 + M2, in place of the M in its data.")

    @model_validator(mode="after")
    def _one_diet(self) -> Self:
        if bool(self.suitabilities) == bool(self.stomachs):
            raise ValueError(say("Give either `suitabilities` or `stomachs`."))
        if self.suitabilities and not self.other_food_t:
            raise ValueError(say("Suitabilities need `other_food_t`, the biomass of other food that they refer to."))
        return self
