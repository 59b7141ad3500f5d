"""One fit to catch, indices, lengths and any ages. The two methods that use it differ only in how a fish grows."""

from typing import Annotated, Literal

from pydantic import Field

from donghai.core.settings.base import OneOrMany, Positive, Year
from donghai.core.text import say
from donghai.methods import ages
from donghai.methods.lengths import LinfError
from donghai.methods.method import CATCH, LENGTHS, MORTALITY, Need

Assumed = Literal["linf", "growth_k", "m", "steepness"]


class SynthesisSettings(LinfError):
    k_error: float = Field(0.15, ge=0, le=0.6, description="The log-SD of the error in K.")
    steepness: float = Field(0.75, ge=0.25, le=0.99, description="The steepness h of Beverton-Holt recruitment.")
    steepness_error: float = Field(0.8, ge=0, le=2, description="The SD of the error in ln((h - 0.2)/(1 - h)).")
    estimate: Annotated[tuple[Assumed, ...], OneOrMany] = Field(
        ("linf", "growth_k", "m"),
        description="Which of these are fitted, with their errors as priors. The others are held, and their errors "
        "only widen the intervals.",
    )
    recruitment_sd: float = Field(0.6, ge=0.05, le=2, description="The log-SD of recruitment about the curve.")
    catch_sd: float = Field(0.05, ge=1e-5, le=0.5, description="The log-SD of the error in catch.")
    initial_catch: float | None = Field(
        None,
        ge=0,
        description="The steady catch before the first year, in tonnes; 0 for an unfished stock. By default, the mean "
        "of the first three years.",
    )
    initial_catch_sd: float = Field(0.5, ge=0.01, le=5, description="The log-SD of its error.")
    dome: float = Field(1.0, ge=0.05, le=1, description="The share of the fishery's selectivity that is left at L∞.")
    classes_cm: tuple[Annotated[float, Field(ge=0)], Positive] | None = Field(
        None, description="The least and greatest length of the model. By default, from 0 to beyond L∞."
    )
    sample_size: Positive = Field(100.0, description="The most fish that a year's lengths or ages are worth.")
    reweight: bool = Field(
        True, description="Give less weight to data that scatter more than their CV or sample size allows."
    )
    fixed: dict[str, Positive] = Field(
        {}, description="Parameters that are known, by name, such as `sl50`, or `sl50:NAME` for a survey's."
    )
    deviations: dict[Year, Annotated[float, Field(ge=-10, le=10)]] = Field(
        {}, description="Known log deviations of recruitment. If any are given, the others are 0."
    )


BIOLOGY = Need(
    lambda _, settings: (life := settings.life).linf_cm and life.growth_k and (life.l50_cm or life.age_maturity),
    say("It needs L∞, K, and the length or age at maturity."),
)
NEEDS = (CATCH, LENGTHS, BIOLOGY, MORTALITY)
QUANTITIES = ages.QUANTITIES
CHECKS = ages.CHECKS
REQUIRED_CHECKS = (*ages.REQUIRED_CHECKS, "length_fit")


def axis_labels(method: str) -> dict[str, str]:
    return {
        **{key: ages.AXES[key] for key in ("at_age.m_factor", "at_age.without", "at_age.curve")},
        f"{method}.steepness": say("Steepness"),
        f"{method}.dome": say("Selectivity left at L∞"),
        f"{method}.initial_catch": say("Catch before the first year (t)"),
        f"{method}.sample_size": say("Largest effective sample size"),
    }
