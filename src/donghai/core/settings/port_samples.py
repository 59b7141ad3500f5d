"""Port samples and survey hauls."""

from itertools import pairwise
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from donghai.core.settings.base import OneOrMany, Positive, Settings
from donghai.core.settings.table_file import MassUnit, TableFile
from donghai.core.text import say

OTHER_GEARS = "other"


def _rising(limits: tuple[float, ...]) -> tuple[float, ...]:
    if any(lower >= upper for lower, upper in pairwise(limits)):
        raise ValueError(say("The limits of the power bands must rise from one to the next."))
    return limits


Bands = Annotated[tuple[Positive, ...], OneOrMany, AfterValidator(_rising)]
Months = Annotated[tuple[Annotated[int, Field(ge=1, le=12)], ...], OneOrMany]
FillRule = Literal["nearest_band", "nearest_year"]


class VesselFile(TableFile):
    """A table that may hold engine power."""

    power_unit: Literal["kW", "hp"] | None = Field(
        None, description="The unit of engine power. By default, the one that the file states, or else kW."
    )


class RecordFile(VesselFile):
    """Trips or hauls: a row a trip and species, or a column a species."""

    unit: MassUnit | None = Field(
        None, description="The unit of catch. By default, the one that the file states, or else kg."
    )
    stock: str | None = Field(
        None, description="The stock of a table with one column of catch. By default, the name of the file."
    )
    species: dict[str, str] = Field(
        {},
        description="For a column a species: the header of each stock's column. By default, the columns that are "
        "named after a stock or have a unit of mass.",
    )
    repeats: Literal["drop", "sum"] = Field(
        "drop",
        description="What to do with a line that repeats another of its trip in every cell, as two like fish may.",
    )


class RaisingSettings(Settings):
    """How sampled trips are raised to the whole fleet."""

    fleet: VesselFile = Field(description="The fleet register: a row a vessel, or a row a gear and power band.")
    bands: dict[str, Bands] | Bands = Field(
        (100, 200, 300, 400),
        description="The upper limits of power bands, in kW: one list, or a list by gear with `other` for the rest.",
    )
    days: Literal["register", "logbooks"] = Field(
        "register",
        description="Where a vessel's days fished in a year come from. Choose `logbooks` only if every trip of each "
        "sampled vessel was recorded.",
    )
    closed_months: dict[str, Months] | Months | None = Field(
        None,
        description="The months with no fishing, such as `[5, 6, 7, 8]`: one list, or a list by gear with `other` for "
        "the rest. By default, a run of months that goes unsampled year after year is taken as the closed season.",
    )
    fill: Annotated[tuple[FillRule, ...], OneOrMany] = Field(
        (),
        description="Where an unsampled stratum borrows its CPUE, in the order to try: `nearest_band` of its gear in "
        "that year, or its own `nearest_year`. With no rule, it is missing and so is that year's total.",
    )
