"""A whole method, as small as can be. The test copies this folder into the package."""

from pydantic import Field

from donghai.core.quantities import Quantity
from donghai.core.settings.base import Settings
from donghai.core.text import say
from donghai.methods.method import ALWAYS, CATCH, MORTALITY, Method


class ToySettings(Settings):
    """A stock that grows by a fixed share a year."""

    growth: float = Field(0.25, gt=0, description="That share.")


METHOD = Method(
    __name__,
    "Toy model",
    say("A stock that grows by a fixed share a year."),
    needs=(CATCH, MORTALITY),
    rank=0,
    leads=ALWAYS,
    settings=ToySettings,
    uses_priors=False,
    quantities={"whimsy": Quantity("t", "Whimsy of the toy", "Whimsy (t)")},
    axes={"toy.growth": "Growth of the toy"},
)
