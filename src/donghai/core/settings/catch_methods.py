"""Settings of the other methods that work from catch."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from donghai.core import limits
from donghai.core.settings.base import Positive, Range, Settings, Share, Year
from donghai.core.text import say

MOST_AGES = 150
BMSY_K_BOUNDS = (0.05, 0.85)
STEEPNESS_BOUNDS = (0.25, 0.99)

_Draws = Annotated[int, Field(ge=100, le=limits.DRAWS)]
_Start = Annotated[
    float | None, Field(gt=0, le=1, description="A fixed B/B0 in the first year, in place of `priors.start`.")
]
_DepletionYear = Annotated[
    Year | None,
    Field(description="The year of the final B/B0, at most one after the catch. By default, the last year of catch."),
]
_BmsyK = Annotated[float, Field(gt=BMSY_K_BOUNDS[0], lt=BMSY_K_BOUNDS[1], description="The mean of Bmsy/B0.")]
_BmsyKSd = Annotated[float, Field(ge=0, le=0.3, description="The SD of Bmsy/B0.")]


class CatchMsySettings(Settings):
    """Catch-MSY. Its ranges of r and B/k are those of `priors`."""

    draws: _Draws = Field(4000, description="The number of Monte Carlo draws.")
    start_depletion: _Start = None
    depletion_year: _DepletionYear = None
    process_sd: float = Field(0.0, ge=0, le=0.5, description="The SD of the yearly error in ln B.")


class DepletionSettings(Settings):
    """What is assumed of B/B0, for the methods that draw it."""

    start_depletion: _Start = None
    depletion: float | None = Field(
        None, gt=0, lt=1, description="The mean of the final B/B0. By default, the middle of `priors.end`."
    )
    depletion_sd: float | None = Field(
        None,
        ge=0,
        le=0.4,
        description="Its SD. By default `priors.end` is its 95% interval or, with `depletion`, the SD is a quarter of "
        "the way to the nearer of 0 and 1.",
    )


class DcacSettings(DepletionSettings):
    """DCAC. The fall in biomass comes from `index`, from `delta`, or else from the first and final B/B0."""

    draws: _Draws = Field(20_000, description="The number of Monte Carlo draws.")
    index: str | None = Field(None, description="Take the fall from this index, and the catch from its span of years.")
    delta: float | None = Field(None, ge=-1, le=1, description="The mean fall, as a share of B0; negative for a rise.")
    delta_sd: float = Field(0.15, ge=0, le=1, description="The SD of `delta`, which is normal.")
    fmsy_m: float = Field(0.8, gt=0, le=5, description="The mean of Fmsy/M.")
    fmsy_m_sd: float = Field(0.2, ge=0, le=2, description="The SD of Fmsy/M.")
    fmsy_m_distribution: Literal["lognormal", "normal"] = Field("lognormal", description="The distribution of Fmsy/M.")
    bmsy_k: _BmsyK = 0.4
    bmsy_k_sd: _BmsyKSd = 0.05

    @model_validator(mode="after")
    def _one_source_of_the_fall(self) -> Self:
        given = {name for name, field in type(self).model_fields.items() if getattr(self, name) != field.default}
        final = {"depletion", "depletion_sd"}
        for source, idle in ("index", {"delta", *final}), ("delta", {"start_depletion", *final}):
            if source in given and (clash := sorted(given & idle)):
                raise ValueError(say("`{name}` has no effect beside `{other}`.", name=clash[0], other=source))
        if "delta_sd" in given and self.delta is None:
            raise ValueError(say("`{name}` has no effect without `{other}`.", name="delta_sd", other="delta"))
        return self


class DbsraSettings(DepletionSettings):
    """DB-SRA. K is bounded only by a `priors.k` that is given."""

    draws: _Draws = Field(2000, description="The number of Monte Carlo draws.")
    depletion_year: _DepletionYear = None
    fmsy_m: float = Field(0.8, gt=0, le=5, description="The median of Fmsy/M.")
    fmsy_m_log_sd: float = Field(0.2, ge=0, le=1, description="The SD of ln(Fmsy/M).")
    bmsy_k: _BmsyK = 0.4
    bmsy_k_sd: _BmsyKSd = 0.05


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

    draws: _Draws = Field(500, description="The number of Monte Carlo draws.")
    depletion_year: _DepletionYear = None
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
