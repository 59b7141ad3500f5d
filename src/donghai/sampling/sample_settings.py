"""Settings of a programme of samples, and of its CPUE standardisation."""

from collections.abc import Callable
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from donghai.core.settings.base import OneOrMany, Positive, Settings
from donghai.core.settings.port_samples import RaisingSettings, RecordFile
from donghai.core.settings.table_file import TableFile
from donghai.core.text import say
from donghai.sampling import formula

CpueModel = Literal["lognormal", "delta-lognormal", "tweedie"]
DEFAULT_FACTORS = ("month", "gear", "band", "port", "area")


def _readable_by(parse: Callable[[str], object]) -> AfterValidator:
    def check(text: str) -> str:
        parse(text)
        return text

    return AfterValidator(check)


class SpaceSettings(Settings):
    """A smooth of position, and the grid over which the index is summed. `{}` takes every default."""

    position: tuple[str, str] = Field(("lon", "lat"), description="The columns of the position: east, then north.")
    unit: Literal["degrees", "km"] = Field("degrees", description="The unit of the position.")
    grid: TableFile | None = Field(
        None,
        description="A row a cell, with its position and any of `area_km2` and the formula's variables, such as depth. "
        "By default, the squares that have a record in any year.",
    )
    knots: int = Field(60, ge=10, le=300, description="The number of knots, which limits the detail of the smooth.")
    penalty: Positive | None = Field(None, description="The penalty on wiggliness. By default it is chosen by REML.")


class CpueSettings(Settings):
    """How to turn trips or hauls into an index."""

    response: Annotated[str, _readable_by(formula.parse_value)] = Field(
        "catch / effort", description="The catch rate: a column, or a ratio such as `catch / hours`."
    )
    terms: Annotated[tuple[Annotated[str, _readable_by(formula.parse_terms)], ...], OneOrMany] = Field(
        (),
        max_length=10,
        description="A formula's right-hand side, such as `C(year) + C(gear) + log(fishers) + (1 | vessel)`, or a list "
        "to choose from by cross-validation. By default the year, and each of month, gear, band, port and area that "
        "the records have.",
    )
    keep: Annotated[str, _readable_by(formula.parse_condition)] | None = Field(
        None, description="Which records to use, such as `gear in ['trawl', 'gill net'] and fishers > 0`."
    )
    model: Annotated[tuple[CpueModel, ...], OneOrMany] = Field(
        ("delta-lognormal",),
        min_length=1,
        max_length=3,
        description="The model, or a list to choose from by cross-validation.",
    )
    power: float | None = Field(None, gt=1, lt=2, description="The Tweedie power. If left out, it is estimated.")
    pool_below: int = Field(
        0, ge=0, le=100_000, description="Pool a factor's levels that have fewer records than this."
    )
    effort_creep: float = Field(
        0.0,
        ge=0,
        le=20,
        description="Yearly gain in fishing power to take out of this index alone, in percent. `series.effort_creep` "
        "comes on top of it.",
    )
    space: SpaceSettings | None = None
    habitat: tuple[str, ...] = Field(
        (),
        max_length=30,
        description="Columns that split each record's effort between classes of habitat, such as hook-hours by depth. "
        "The fish's preference for each class is estimated.",
    )
    trees: bool = Field(False, description="Show an index from boosted trees as a cross-check. No method uses it.")

    @model_validator(mode="after")
    def _power_has_an_effect(self) -> Self:
        if self.power is not None and "tweedie" not in self.model:
            raise ValueError(say("Only the tweedie model has a power."))
        return self

    @model_validator(mode="after")
    def _space_and_habitat_can_be_fitted(self) -> Self:
        if (self.space or self.habitat) and set(self.model) != {"tweedie"}:
            raise ValueError(say("`space` and `habitat` need `model: tweedie`."))
        for names in filter(None, (self.habitat, self.space.position if self.space else ())):
            if len(set(names)) < max(len(names), 2):
                raise ValueError(say("`habitat` and `position` each need at least two columns, all different."))
        return self

    @property
    def term_columns(self) -> list[str]:
        variables = (variable for text in self.terms for term in formula.parse_terms(text) for variable in term)
        return [name for variable in variables for name in formula.columns(variable.value)]

    @property
    def columns(self) -> list[str]:
        """The columns that the records must have."""
        values = [formula.parse_value(self.response), *([formula.parse_condition(self.keep)] if self.keep else [])]
        names = ["year", *self.term_columns, *(name for value in values for name in formula.columns(value))]
        return list(dict.fromkeys([*names, *(self.space.position if self.space else ()), *self.habitat]))


class SampleSettings(Settings):
    """One programme of port samples or survey hauls. A plain path may stand for `{records: path}`."""

    records: RecordFile = Field(description="The trips or hauls.")
    effort: Annotated[tuple[str, ...], OneOrMany] | None = Field(
        None,
        description="The columns whose product is a record's effort. By default, the first that the file has of "
        "`effort`, `swept`, `power` times `days`, `days` and `hours`; with none, each record counts as one.",
    )
    gears: dict[str, str] = Field({}, description="Gears to rename or merge, in the records and the register alike.")
    raising: RaisingSettings | None = Field(None, description="Raise the trips to yearly catch and effort.")
    standardise: Annotated[tuple[str, ...], OneOrMany] | None = Field(
        None, description="The stocks that get an index. By default, all in the records; `[]` for none."
    )
    cpue: CpueSettings = Field(default_factory=CpueSettings)

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: object) -> object:
        return {"records": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _has_an_effect(self) -> Self:
        if self.standardise == () and (self.raising is None or self.cpue != CpueSettings()):
            raise ValueError(say("With `standardise: []`, `raising` is needed and `cpue` has no effect."))
        return self
