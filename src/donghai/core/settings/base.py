"""What all settings share."""

from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, field_validator

from donghai.core import limits
from donghai.core.text import say


class Settings(BaseModel):
    """Frozen; an unknown key is an error. Every field has a `description`."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _yes_is_no_number(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, bool):
            kind = cls.model_fields[info.field_name or ""].annotation
            if bool not in (kind, *get_args(kind)) and not (value is False and Literal[False] in get_args(kind)):
                raise ValueError(say("This setting is not a yes or no."))
        return value


def _ordered(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] >= ends[1]:
        raise ValueError(
            say("The lower end, {lower:g}, must be below the upper end, {upper:g}.", lower=ends[0], upper=ends[1])
        )
    return ends


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


OneOrMany = BeforeValidator(_listed)
Positive = Annotated[float, Field(gt=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Year = Annotated[int, Field(ge=limits.FIRST_YEAR, le=limits.LAST_YEAR)]
Range = Annotated[tuple[Positive, Positive], AfterValidator(_ordered)]
_Depletion = Annotated[float, Field(gt=0, le=2)]
Window = Annotated[tuple[_Depletion, _Depletion], AfterValidator(_ordered)]
