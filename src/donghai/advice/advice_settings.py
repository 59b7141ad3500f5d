"""Settings of the advice, and with them all the settings of a stock."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from donghai.advice.strategy_settings import StrategySettings
from donghai.assess.assess_settings import AssessSettings
from donghai.core import limits
from donghai.core.settings.base import Settings, Share, Year
from donghai.core.settings.overrides import suggestion
from donghai.core.text import say, sentences

Levels = Annotated[tuple[Annotated[float, Field(ge=0, le=10)], ...], Field(min_length=1, max_length=30)]
Parameter = Annotated[float, Field(ge=0, le=12)]
RuleName = Literal[
    "current_catch", "constant_catch", "average_catch", "dcac_40",
    "current_effort", "effort_limit", "closed_season", "effort_by_index", "effort_by_length",
    "islope", "itarget", "two_over_three", "rb", "rfb", "chr", "harvest_rate", "harvest_rule",
]  # fmt: skip
DEFAULT, CURRENT_ADVICE, TUNED, WITH_SURVEY = "default", "current_advice", "_tuned", "_with_survey"
YARDSTICKS = {"no_fishing": 0.0, "perfect_knowledge": 1.0}  # with their F, in units of the true Fmsy


def is_taken(name: str) -> bool:
    """Whether a procedure of ours has this name, or could have."""
    return name in (*get_args(RuleName), *YARDSTICKS, DEFAULT, CURRENT_ADVICE) or name.endswith((TUNED, WITH_SURVEY))


class ProcedureSettings(Settings):
    """A management procedure of your own, made from one of the rules in docs/advice.md."""

    rule: RuleName = Field(description="The rule.")
    parameter: Parameter | None = Field(None, description="Its one parameter. By default, the usual value.")
    gain: float = Field(0.4, ge=0, le=10, description="For `islope`: the weight of the slope.")
    target: float = Field(
        1.5, gt=0.8, le=10, description="For `itarget` and `effort_by_index`: the target, over the index's past mean."
    )
    trigger: float = Field(
        1.4, gt=0, le=10, description="For `rb`, `rfb`, `chr` and `harvest_rate`: the trigger, over the lowest index."
    )
    max_increase: float | None = Field(
        None, ge=0, le=10, description="The most that it may rise at a time, as a share."
    )
    max_decrease: Share | None = Field(None, description="The most that it may fall at a time, as a share.")


class SeasonSettings(Settings):
    """Today's closed season."""

    start_month: float | None = Field(None, ge=1, lt=13, description="When it starts: 5 is 1 May, and 5.5 is mid-May.")
    months: float = Field(0, ge=0, le=11, description="How long it lasts.")
    returning: Share = Field(0.5, description="The share of the effort lost to a longer closure that comes back.")
    spawning_month: int = Field(4, ge=1, le=12, description="The stock spawns at the start of this month.")

    @property
    def start(self) -> float:
        """In months from the start of the year."""
        return (self.start_month or 1) - 1

    @model_validator(mode="after")
    def _has_a_start(self) -> Self:
        if self.months and self.start_month is None:
            raise ValueError(say("A closed season needs its start_month."))
        return self


class AdviceSettings(Settings):
    """Projections and the harvest rule. The defaults are the ICES rule for production models."""

    procedure: str = Field(
        DEFAULT, description="The procedure that gives the advice: a rule of docs/advice.md, or one of `procedures`."
    )
    parameter: Parameter | None = Field(None, description="That procedure's one parameter. By default, its own.")
    since: Year | None = Field(
        None, description="The last year of data when it was adopted, which fixes its reference values."
    )
    last_advice: float | None = Field(
        None, ge=0, description="The advice now in force: tonnes, or effort over that of the year `since`."
    )
    procedures: dict[str, ProcedureSettings] = Field(
        {}, max_length=limits.PROCEDURES, description="Procedures of your own, by name."
    )
    season: SeasonSettings = Field(default_factory=SeasonSettings)
    f_target: float = Field(1.0, gt=0, le=2, description="F at or above the trigger, in units of Fmsy.")
    b_trigger: float = Field(0.5, ge=0, le=2, description="Below this B/Bmsy, F falls in proportion.")
    b_limit: float = Field(0.3, ge=0, le=2, description="Below this B/Bmsy, F is zero.")
    percentile: float = Field(35, gt=0, lt=100, description="The percentile of the predicted catch to advise.")
    caps: bool = Field(
        True, description="Cap the change from the recent catch. Without this, the advice is the rule's own."
    )
    max_increase: float = Field(
        0.2, ge=0, le=10, description="The most that it may rise, as a share, on good evidence."
    )
    max_decrease: float = Field(
        0.3, ge=0, le=1, description="The most that it may fall, unless the stock is very likely depleted."
    )
    index_buffer: float = Field(
        0.5, gt=0, le=1, description="With `caps`, the share of that F to advise from a production model of an index."
    )
    years: int = Field(10, ge=1, le=50, description="The years of the Kobe II matrix.")
    catch_levels: Levels = Field(
        (0, 0.25, 0.5, 0.75, 1, 1.25, 1.5),
        description="Constant catches to project, in units of the last (or the usual, if it is suspiciously low).",
    )
    f_levels: Levels = Field((0.25, 0.5, 0.75, 1, 1.25), description="Constant F to project, in units of Fmsy.")
    rebuild_chance: float = Field(0.5, gt=0, lt=1, description="The probability of B >= Bmsy that counts as rebuilt.")

    @model_validator(mode="after")
    def _limit_below_trigger(self) -> Self:
        if self.b_limit > self.b_trigger:
            raise ValueError(say("b_limit must not be above b_trigger."))
        return self

    @model_validator(mode="after")
    def _procedures_are_known(self) -> Self:
        for name in filter(is_taken, self.procedures):
            raise ValueError(say("The name `{name}` is taken. Give your procedure another.", name=name))
        _refuse_unknown([self.procedure], [DEFAULT, *self.names])
        if self.procedure == DEFAULT and (self.parameter, self.since, self.last_advice) != (None, None, None):
            raise ValueError(say("parameter, since and last_advice have no effect until you choose a procedure."))
        return self

    @property
    def names(self) -> list[str]:
        return [*get_args(RuleName), *self.procedures]


def _refuse_unknown(names: Iterable[str], known: list[str]) -> None:
    for name in names:
        if name not in known:
            raise ValueError(sentences(say("There is no procedure `{name}`.", name=name), suggestion(name, known)))


class StockSettings(AssessSettings):
    """The fit, and what is made of it."""

    advice: AdviceSettings = Field(default_factory=AdviceSettings)
    strategies: StrategySettings = Field(default_factory=StrategySettings)

    @model_validator(mode="after")
    def _tested_procedures_are_known(self) -> Self:
        _refuse_unknown(self.strategies.procedures or (), self.advice.names)
        return self
