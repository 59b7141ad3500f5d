from typing import Annotated, Literal

from pydantic import Field

from donghai.core.quantities import Quantity
from donghai.core.settings.base import Positive
from donghai.core.text import say
from donghai.methods.lengths import EXPLOITATION, GrowthErrors
from donghai.methods.method import GROWTH, LENGTHS, Method

NotNegative = Annotated[float, Field(ge=0)]


class LcaSettings(GrowthErrors):
    """Length cohort analysis, and Thompson and Bell's forecast from it."""

    equation: Literal["jones", "exact"] = Field("jones", description="Jones' approximation, or the catch equation.")
    terminal_f_z: float | None = Field(
        None,
        ge=0.01,
        le=0.99,
        description="F/Z in the plus group. By default, that which gives it the mean F of the fully selected classes.",
    )
    plus_cm: Positive | None = Field(
        None, description="The plus group starts with the class that holds this length. By default, 0.8 L∞."
    )
    raise_by: Positive | None = Field(
        None,
        description="The fish caught for each one counted: 1000 if the counts are the whole catch in thousands. By "
        "default they are raised to the catch in tonnes.",
    )
    prices: dict[NotNegative, NotNegative] = Field(
        {}, description="The price of a kg, by the length in cm from which it holds: `{0: 1, 24: 1.5}`."
    )


METHOD = Method(
    __name__,
    say("Length cohort analysis"),
    say("Fishing mortality by length, and the long-term yield at other levels of fishing. It gives no status."),
    settings=LcaSettings,
    needs=(LENGTHS,),
    needs_growth=GROWTH,
    rank=170,
    shows=("f", "f_z", "f_f01"),
    checks={"terminal_influence": say("Influence of the terminal F")},
    quantities=EXPLOITATION
    | {
        "f_f01": Quantity("ratio", "F/F0.1"),
        "entering": Quantity("thousands", say("Fish that enter the first class in a year")),
        "max_yield": Quantity("t", say("Highest long-term yield, at today's recruitment")),
    },
)
