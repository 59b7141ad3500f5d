"""Settings of the methods that work from lengths, and of the files that hold lengths."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from donghai.core.settings.base import OneOrMany, Positive, Settings, Year
from donghai.core.settings.files import TableFile
from donghai.core.settings.life import LengthType
from donghai.core.text import say

_MK = Annotated[float, Field(ge=0.1, le=10)]


class _LinfError(Settings):
    linf_error: float = Field(0.05, ge=0, le=0.2, description="The log-SD of the error in L∞, for the intervals.")


class _GrowthSettings(_LinfError):
    m_k_error: float = Field(0.2, ge=0, le=0.6, description="The log-SD of the error in M/K, for the intervals.")
    length_cv: float = Field(0.1, ge=0.02, le=0.3, description="The CV of length among fish of one age.")


class LbsprSettings(_GrowthSettings):
    """LBSPR: the spawning potential ratio from each year's lengths."""

    m_k: _MK | None = Field(None, description="M/K. By default from the life history; failing that, 1.5.")
    fecundity_b: float = Field(3.0, ge=1, le=6, description="Fecundity grows as length to this power.")
    smooth: bool = Field(False, description="Smooth the yearly estimates, as the LBSPR package does for its plots.")
    as_package: bool = Field(
        False, description="Reproduce the LBSPR package, whose SPR is too high when length classes are wide."
    )


class LbbSettings(Settings):
    """LBB: biomass relative to the unfished state, from each year's lengths."""

    years: Annotated[tuple[Year, ...], OneOrMany, Field(min_length=1)] | None = Field(
        None, description="The years to fit. By default, all."
    )
    use_life: bool = Field(True, description="Centre the priors of L∞ and M/K on the life history, where it has them.")
    m_k: _MK | None = Field(None, description="The centre of the prior of M/K. If unknown: 1.5.")
    lc_cm: Positive | None = Field(None, description="The centre of the prior of Lc. By default, from the lengths.")
    cut_cm: Positive | None = Field(None, description="Leave out fish below this length.")
    start_cm: Positive | None = Field(None, description="The length of full selection, for the prior of Z/K.")
    selectivity: Literal["logistic", "gaussian"] = Field("logistic", description="`gaussian` is for gill nets.")
    merge_years: bool = Field(False, description="Pool each year with the one before, where samples are small.")
    pile_up: bool | Literal["estimate"] = Field(
        True, description="Allow for fish staying longer in the larger classes. Without it, B/B0 comes out higher."
    )
    model_error: float = Field(
        0.5, ge=0, le=2, description="The log-SD that the intervals of B/B0 allow for a stock out of equilibrium."
    )


class LimeSettings(_GrowthSettings):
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


class LbraSettings(_LinfError):
    """LBRA: mortality from mean length, and the risk that it is too high."""

    lc_cm: Positive | None = Field(
        None, description="The length of full selection. By default, the class after the commonest one."
    )
    oldest_cm: Positive | None = Field(
        None, description="The length at the oldest age. By default from the growth curve, or the longest fish."
    )
    steps_per_year: int = Field(12, ge=1, le=12, description="Of the per-recruit model. With 1, SPR comes out higher.")
    spr_limit: float = Field(0.4, gt=0, lt=1, description="The risk of an SPR below this is reported.")
    draws: int = Field(2000, ge=100, le=20_000, description="The number of Monte Carlo draws.")


class LengthFile(TableFile):
    """A table of lengths: single fish or frequencies, long or wide."""

    unit: Literal["mm", "cm"] | None = Field(None, description="The unit of length, where the file does not say.")
    labels: Literal["lower", "mid", "upper"] | None = Field(
        None, description="The point of a class that its label gives, where the file does not say."
    )
    width_cm: float | None = Field(None, ge=0.01, le=100, description="Group the lengths in classes of this width.")
    stock: str | None = Field(None, description="The stock, for a file with no stock column.")
    year: Year | None = Field(None, description="The year, for a file with no years or dates.")
    length_type: LengthType | None = Field(None, description="How the fish were measured, where the file does not say.")
