from pydantic import Field

from donghai.core.quantities import Quantity
from donghai.core.settings.base import Range
from donghai.core.text import say
from donghai.methods.lengths import EXPLOITATION, GrowthErrors
from donghai.methods.method import GROWTH, LENGTHS, Method


class CatchCurveSettings(GrowthErrors):
    """The length-converted catch curve: total mortality from the fall in numbers with length."""

    range_cm: Range | None = Field(
        None,
        description="Fit the classes whose middles lie in this range. By default, from the class after the curve's top "
        "to the last with five fish, below 0.9 L∞.",
    )


METHOD = Method(
    __name__,
    say("Catch curve"),
    say("Total mortality from the fall in numbers with length, at equilibrium. It gives no status."),
    settings=CatchCurveSettings,
    needs=(LENGTHS,),
    needs_growth=GROWTH,
    rank=160,
    shows=("z", "f", "f_z"),
    checks={"class_choice": say("Choice of length classes")},
    quantities=EXPLOITATION
    | {
        "z_regression": Quantity("1/year", say("Z, with the interval of the regression alone")),
        "z_se": Quantity("1/year", say("Standard error of the regression's slope")),
        "sl75": Quantity("cm", say("Length at 75% selection")),
        "t50": Quantity("year", say("Age at 50% selection")),
        "t75": Quantity("year", say("Age at 75% selection")),
    },
)
