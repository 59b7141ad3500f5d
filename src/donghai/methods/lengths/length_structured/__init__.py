"""A fit in length classes that grow by a matrix, as in CASA, for animals that cannot be aged."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from donghai.core.settings.base import Positive
from donghai.core.text import say
from donghai.methods.lengths import synthesis
from donghai.methods.method import Method, Need


class LengthStructuredSettings(synthesis.SynthesisSettings):
    """The length-structured model: catch, indices and lengths, in length classes that grow by a matrix."""

    growth_spread: tuple[Positive, Positive, Annotated[float, Field(gt=-1, lt=1)]] | None = Field(
        None,
        description="The SD of L∞ (cm), the SD of K and their correlation, for normal increments. By default, "
        "increments are gamma, and their spread is fitted.",
    )
    as_fishmethods: bool = Field(False, description="Make the matrix of normal increments as fishmethods does.")

    @model_validator(mode="after")
    def _has_an_effect(self) -> Self:
        if self.as_fishmethods and not self.growth_spread:
            raise ValueError(
                say("`{name}` has no effect without `{other}`.", name="as_fishmethods", other="growth_spread")
            )
        return self


def _is_wanted(_: object, settings: Any) -> bool:
    asked = settings.methods != "auto" or settings.headline == METHOD.name
    is_set = dict(settings.length_structured) != dict(LengthStructuredSettings())
    return asked or is_set or settings.life.length_type in ("carapace", "mantle")


WANTED = Need(
    _is_wanted,
    say("It is for animals that cannot be aged. It runs on carapace or mantle lengths, or if you ask for it."),
)
METHOD: Method = Method(
    __name__,
    say("Length-structured model"),
    say("Follows length classes in place of ages, fitted to catch, indices and lengths at once."),
    settings=LengthStructuredSettings,
    needs=(*synthesis.NEEDS, WANTED),
    rank=65,
    quantities=synthesis.QUANTITIES,
    axes=synthesis.axis_labels("length_structured"),
    checks=synthesis.CHECKS,
    decisive_checks=("jitter",),
    required_checks=synthesis.REQUIRED_CHECKS,
    uses_priors=False,
)
