from typing import Self

from pydantic import Field, model_validator

from donghai.core.quantities import Quantity
from donghai.core.settings.base import Positive, Settings
from donghai.core.settings.common import CommonSettings
from donghai.core.text import say
from donghai.methods.method import CATCH, INDEX, MISFIT_CHECKS, MORTALITY, Method, Need


class DelayDifferenceSettings(Settings):
    """The Deriso-Schnute model of catch and indices, with growth, natural mortality and recruitment."""

    recruit_age: int | None = Field(
        None, ge=1, le=50, description="k, the age of joining the fishery and maturing. By default, that at maturity."
    )
    recruit_kg: Positive | None = Field(None, description="The weight at that age. By default, from the growth curve.")
    alpha_kg: Positive | None = Field(None, description="α of w₊ = α + ρ w. By default, from the growth curve.")
    rho: float | None = Field(None, ge=0, le=1, description="ρ of the same line.")
    steepness: float = Field(0.75, gt=0.2, le=1, description="The centre of the prior of steepness.")
    steepness_error: float = Field(
        0.7, ge=0, le=2, description="The prior's SD of the logit of (steepness - 0.2) / 0.8."
    )
    recruitment_sd: float = Field(0.6, ge=0, le=2, description="The log-SD of recruits. With 0, they follow the curve.")
    index_sd: float = Field(0.2, ge=0.01, le=1, description="The log-SD of an index value that has no CV.")
    mean_weights: bool = Field(True, description="Fit the catch table's mean weights, where it has them.")
    mean_weight_sd: float = Field(0.2, ge=0.01, le=1, description="The log-SD of a mean weight.")
    as_package: bool = Field(
        False,
        description="As in SAMtool: take every SD as given, leave q unweighted, and report the best fit in place of "
        "the posterior median. Without mean weights, that makes a stock too small.",
    )
    draws: int = Field(400, ge=100, le=5000, description="The number of draws of the posterior.")

    @model_validator(mode="after")
    def _growth_is_whole(self) -> Self:
        if (given := [self.recruit_kg, self.alpha_kg, self.rho]) != [None] * 3 and None in [*given, self.recruit_age]:
            raise ValueError(say("Give `recruit_age`, `recruit_kg`, `alpha_kg` and `rho` together."))
        return self


def _has_growth(settings: CommonSettings) -> object:
    life, own = settings.life, dict(settings)["delay_difference"]
    return own.recruit_kg or (life.linf_cm and life.growth_k and (own.recruit_age or life.age_maturity or life.l50_cm))


GROWTH = Need(lambda _, settings: _has_growth(settings), say("It needs a growth curve and the age at maturity."))

METHOD = Method(
    __name__,
    say("Delay-difference"),
    say("Follows biomass and numbers through growth, death and recruitment, fitted to catch and indices."),
    settings=DelayDifferenceSettings,
    needs=(CATCH, INDEX, GROWTH, MORTALITY),
    rank=55,
    uses_priors=False,
    required_checks=("convergence", "prior_influence", "index_age", "interval_width", *MISFIT_CHECKS),
    checks={
        "fmsy_found": say("Existence of Fmsy"),
        "mean_weight_fit": say("Fit to the mean weights"),
        "m_conflict": say("Conflict with the prior of M"),
    },
    axes={"delay_difference.steepness": say("Steepness"), "delay_difference.recruit_age": say("Age at recruitment")},
    quantities={
        "b0": Quantity("t", say("Unfished biomass, B0")),
        "r0": Quantity("thousands", say("Unfished recruits, R0")),
        "numbers": Quantity("thousands", say("Fish in the stock")),
    },
)
