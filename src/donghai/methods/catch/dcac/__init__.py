from typing import Literal, Self

from pydantic import Field, model_validator

from donghai.core.quantities import Quantity
from donghai.core.text import say
from donghai.methods.catch import BmsyK, BmsyKSd, DepletionSettings, Draws
from donghai.methods.method import CATCH, MORTALITY, Method


class DcacSettings(DepletionSettings):
    """DCAC. The fall in biomass comes from `index`, from `delta`, or else from the first and final B/B0."""

    draws: Draws = Field(20_000, description="The number of Monte Carlo draws.")
    index: str | None = Field(None, description="Take the fall from this index, and the catch from its span of years.")
    delta: float | None = Field(None, ge=-1, le=1, description="The mean fall, as a share of B0; negative for a rise.")
    delta_sd: float = Field(0.15, ge=0, le=1, description="The SD of `delta`, which is normal.")
    fmsy_m: float = Field(0.8, gt=0, le=5, description="The mean of Fmsy/M.")
    fmsy_m_sd: float = Field(0.2, ge=0, le=2, description="The SD of Fmsy/M.")
    fmsy_m_distribution: Literal["lognormal", "normal"] = Field("lognormal", description="The distribution of Fmsy/M.")
    bmsy_k: BmsyK = 0.4
    bmsy_k_sd: BmsyKSd = 0.05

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


METHOD = Method(
    __name__,
    "DCAC",
    say("The mean catch, less what came from depleting the stock. It is a likely sustainable catch, not MSY."),
    settings=DcacSettings,
    needs=(CATCH, MORTALITY),
    rank=90,
    axes={"dcac.fmsy_m": "Fmsy/M", "dcac.index": say("Choice of index")},
    quantities={"dcac": Quantity("t", say("Depletion-corrected average catch"), say("DCAC (t)"))},
)
