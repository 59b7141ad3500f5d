"""Life history and natural mortality."""

from typing import Annotated, Literal

from pydantic import Field

from donghai.core.settings.base import OneOrMany, Positive, Settings

EstimatorName = Literal[
    "hamel_cope_age", "then_age", "then_log_linear", "hoenig", "hoenig_fish", "hewitt_hoenig",
    "hamel_cope_growth", "then_growth", "pauly_length", "pauly_weight", "jensen_growth", "jensen_empirical",
    "hoenig_growth", "jensen_maturity",
]  # fmt: skip
LengthType = Literal["total", "fork", "standard", "carapace", "mantle", "anal"]


class LifeHistory(Settings):
    """What is known of a stock's biology. Each setting is also a column of the stock sheet."""

    linf_cm: Positive | None = Field(None, description="Asymptotic length of the von Bertalanffy curve, in cm.")
    growth_k: Positive | None = Field(None, description="Its growth coefficient K, per year.")
    t0: float | None = Field(None, description="Its age at zero length, in years.")
    l50_cm: Positive | None = Field(None, description="Length at which half are mature, in cm.")
    l95_cm: Positive | None = Field(None, description="Length at which 95% are mature, in cm.")
    age_maturity: Positive | None = Field(None, description="Age at maturity, in years.")
    weight_a: Positive | None = Field(None, description="a of W = a L^b, with W in g and L in cm.")
    weight_b: Positive | None = Field(None, description="b of W = a L^b.")
    max_age: Positive | None = Field(None, description="The oldest age, in years.")
    m: Positive | None = Field(None, description="Natural mortality, per year. If left out, it is estimated.")
    temperature_c: Positive | None = Field(None, description="Mean water temperature, in °C, for Pauly's M.")
    length_type: LengthType | None = Field(None, description="How these lengths were measured.")
    source: str = Field("", description="Where these values come from.")


class MortalitySettings(Settings):
    """How natural mortality is estimated from life history."""

    estimators: Literal["auto", "all"] | Annotated[tuple[EstimatorName, ...], OneOrMany, Field(min_length=1)] = Field(
        "auto",
        description="The estimators of M, for a stock with no `life.m`; several are pooled into one prior. `auto` "
        "takes one, from the oldest age, else from growth, else from age at maturity. `all` takes all that apply.",
    )
    log_sd: float | None = Field(
        None, ge=0, le=2, description="The SD of ln M. By default, that of the estimators, or 0.4 for `life.m`."
    )
    factor: float = Field(1.0, ge=0.1, le=10, description="Multiplies M, whether given or estimated.")
