"""Settings of data at age: how to read them, and what all the models of ages share."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from donghai.core.settings.base import OneOrMany, Positive, Settings, Share, Year
from donghai.core.settings.table_file import TableFile
from donghai.core.text import say

Age = Annotated[int, Field(ge=0, le=200)]
CurveName = Literal["beverton_holt", "ricker", "hockey_stick"]


def _in_order(ages: tuple[int, int] | None) -> tuple[int, int] | None:
    if ages and ages[0] > ages[1]:
        raise ValueError(say("Give the younger age first."))
    return ages


class AgeFile(TableFile):
    """Data at age: a folder of Lowestoft files or of tables, an ASAP3 file, or a table, long or wide."""

    stock: str | None = Field(None, description="The stock, where the input does not say. By default, its own name.")
    numbers_unit: Literal["fish", "thousands", "万", "millions"] | None = Field(
        None, description="The unit of the numbers caught, where the input does not say."
    )
    weight_unit: Literal["g", "kg", "t"] | None = Field(
        None, description="The unit of a fish's weight, where the input does not say."
    )
    plus_group: Age | Literal[False] | None = Field(
        None, description="Add all older fish to this age. `false` says that the oldest age holds no older fish."
    )
    key: TableFile | None = Field(None, description="An age-length key, for numbers that are given by length.")


class SurveyMeaning(Settings):
    """What an index without ages measures."""

    measure: Literal["numbers", "biomass", "mature", "ssb"] | None = Field(
        None, description="Numbers, biomass (the default) or mature biomass at its time of year; or SSB, at spawning."
    )
    ages: tuple[Age, Age] | None = Field(None, description="Its first and last age. By default, all.")
    timing: Share | None = Field(None, description="Its time, as a share of the year. By default, mid-year.")

    _ordered = field_validator("ages")(_in_order)


class AtAgeSettings(Settings):
    """What all the models of ages share."""

    fbar: tuple[Age, Age] | None = Field(
        None, description="The first and last age of the mean F. By default, those of the middle 80% of the catch."
    )
    fbar_weights: Literal["equal", "numbers", "biomass"] = Field("equal", description="The weights of that mean.")
    m: Annotated[tuple[Positive, ...], OneOrMany] | None = Field(
        None, description="Natural mortality, for all ages or for each, in place of that in the data."
    )
    m_factor: Positive = Field(1.0, description="Multiply natural mortality by this.")
    indices: dict[str, SurveyMeaning] = Field({}, description="What each index without ages measures, by name.")
    without: Annotated[tuple[str, ...], OneOrMany] = Field((), description="Surveys or indices to leave out.")
    jitter: int = Field(0, ge=0, description="Above zero, the number of a random start for the search.")
    draws: int = Field(500, ge=50, le=10_000, description="The draws behind intervals, probabilities and projections.")
    recent_years: int = Field(
        3, ge=1, le=50, description="The last years whose mean biology and selectivity give the reference points."
    )
    curve: Literal["auto", "none"] | CurveName = Field(
        "auto",
        description="The stock-recruit curve behind MSY. `auto` takes the best if the data determine it, and else "
        "the proxy; `none` always takes the proxy.",
    )
    proxy_spr: float = Field(40.0, ge=5, le=95, description="The proxy of Fmsy leaves this percentage of SPR.")
    msy: Literal["deterministic", "stochastic"] = Field(
        "deterministic", description="MSY in equilibrium, or as the highest mean catch under varying recruitment."
    )
    recruit_years: tuple[Year, Year] | None = Field(
        None, description="The first and last year of the recruits to which the curves are fitted. By default, all."
    )
    recruit_level: Literal["mean", "median"] = Field(
        "mean", description="A curve fitted to logarithms gives median recruitment. `mean` raises it to the mean."
    )
    recruit_errors: Literal["normal", "laplace"] = Field(
        "normal", description="Fit the curves by least squares, or by least absolute values."
    )
    autocorrelation: Literal["none", "afterwards", "joint"] = Field(
        "afterwards", description="Estimate that of recruitment after the curve, with it, or not at all."
    )

    _ordered = field_validator("fbar")(_in_order)
