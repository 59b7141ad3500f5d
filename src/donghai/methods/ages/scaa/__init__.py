from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from donghai.core.settings.base import OneOrMany, Positive, Settings, Year
from donghai.core.text import say
from donghai.methods.ages import AXES, CHECKS, NEEDS, QUANTITIES, RECENT, REQUIRED_CHECKS, SURVEY
from donghai.methods.method import Method

Form = Literal["by_age", "logistic", "double_logistic"]
Group = Literal["first_f", "f_steps", "recruits", "first_numbers", "q", "q_steps", "scale", "steepness"]
NotNegative = Annotated[float, Field(ge=0)]
Penalty = tuple[NotNegative, float]


class Selectivity(Settings):
    """A selectivity curve. Each list has a value for each of its parameters. Ages count from 1."""

    form: Form = Field(description="A parameter for each age, or an age at 50% and a width for each limb.")
    start: tuple[NotNegative, ...] = Field(description="The starting values.")
    fixed: tuple[bool, ...] = Field((), description="Which stay at their start. By default, none.")
    penalty: tuple[NotNegative, ...] = Field((), description="The weight that draws each toward its start.")
    cv: tuple[float, ...] = Field((), description="The CV of that penalty.")

    @model_validator(mode="after")
    def _lists_agree(self) -> Self:
        if {len(self.fixed), len(self.penalty), len(self.cv)} - {0, len(self.start)}:
            raise ValueError(say("Each list needs as many values as `start`."))
        return self


class ScaaSettings(Settings):
    """Statistical catch-at-age, as in ASAP. A penalty is a weight and a CV. An ASAP3 file sets nearly all of these."""

    form: Form = Field("by_age", description="The form of a fishery's selectivity, unless `blocks` names the fishery.")
    block_years: Annotated[tuple[Year, ...], OneOrMany] = Field(
        (), description="The years in which such a fishery's selectivity changes."
    )
    catch_cv: Positive = Field(0.1, description="The CV of the catch in weight, where the data give none.")
    selectivity: tuple[Selectivity, ...] = Field((), description="The curves that `blocks` chooses from.")
    blocks: dict[str, dict[Year, Annotated[int, Field(ge=0)]]] = Field(
        {}, description="By fishery, the first year of each block and its place in `selectivity`, counted from 0."
    )
    survey_selectivity: dict[str, Selectivity] = Field({}, description="By survey. By default, a value for each age.")
    survey_like: dict[str, str] = Field({}, description="By survey, the fishery whose selectivity it shares.")
    fixed: Annotated[tuple[Group, ...], OneOrMany] = Field(
        ("q_steps", "steepness"), description="The groups of parameters that stay at their start."
    )
    recruit_cv: float | dict[Year, float] = Field(1.0, description="The CV of recruitment, for all years or for each.")
    recruit_weight: NotNegative = Field(1.0, description="The weight of the penalty on recruitment deviations.")
    catch_weights: dict[str, NotNegative] = Field({}, description="The weight of each fishery's catch. By default, 1.")
    discard_weights: dict[str, NotNegative] = Field({}, description="The same, for its discards.")
    survey_weights: dict[str, NotNegative] = Field({}, description="The same, for each survey's index.")
    first_f_penalty: dict[str, Penalty] = Field({}, description="On the first year's F, by fishery.")
    f_steps_penalty: dict[str, Penalty] = Field({}, description="On the yearly steps in F, by fishery.")
    q_penalty: dict[str, Penalty] = Field({}, description="On the first catchability, by survey.")
    q_steps_penalty: dict[str, Penalty] = Field({}, description="On the steps in catchability, by survey.")
    first_numbers_penalty: Penalty = Field((0, 1), description="On the first year's numbers.")
    first_numbers_near: Literal["equilibrium", "start"] = Field("equilibrium", description="Where that draws them.")
    steepness_penalty: Penalty = Field((0, 1), description="On steepness.")
    scale_penalty: Penalty = Field((0, 1), description="On the scale of the stock-recruit curve.")
    scale: Literal["r0", "ssb0"] = Field("r0", description="That scale: unfished recruitment, or unfished SSB.")
    start_scale: NotNegative | None = Field(None, description="Its value, where it is fixed or has a penalty.")
    start_numbers: tuple[NotNegative, ...] = Field((), description="The same, for the first year's numbers at age.")
    start_f: dict[str, NotNegative] = Field({}, description="The same, for the first F of each fishery.")
    start_q: dict[str, NotNegative] = Field({}, description="The same, for the first catchability of each survey.")
    start_steepness: float = Field(1.0, gt=0.2, le=1, description="At 1, recruitment varies around a constant.")
    ignore_starts: bool = Field(False, description="Search for selectivity from crude values, and not from `start`.")
    highest_f: Positive = Field(5.0, description="A fishery's F above this is penalised.")
    constants: bool = Field(False, description="Add the constants of the likelihood to the objective.")
    expected_recruits_term: bool = Field(
        True,
        description="With `constants`, add the log of expected recruitment, as ASAP does. It is not a constant, and "
        "biases recruitment low.",
    )


METHOD = Method(
    __name__,
    say("Statistical catch-at-age"),
    say("A forward model of catch and surveys at age, in which each fishery's selectivity holds over blocks of years."),
    settings=ScaaSettings,
    needs=(*NEEDS, SURVEY),
    rank=5,
    options_from="asap3",
    leads=RECENT,
    quantities=QUANTITIES,
    axes=AXES,
    checks=CHECKS,
    required_checks=REQUIRED_CHECKS,
    uses_priors=False,
)
