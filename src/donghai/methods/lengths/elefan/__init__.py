from typing import Annotated, Literal

from pydantic import Field, field_validator

from donghai.core.quantities import Quantity
from donghai.core.settings.base import Positive, Range, Settings, Share
from donghai.core.text import say
from donghai.methods.method import LENGTHS, Method, Need


class ElefanSettings(Settings):
    """ELEFAN: growth from the way that peaks move through dated samples of lengths."""

    linf_cm: Positive | Range | None = Field(
        None, description="L∞, or the range to search. By default, 0.75 to 1.25 times the longest fish."
    )
    growth_k: Annotated[float, Field(ge=0.02, le=20)] | Range | None = Field(
        None, description="K, or the range to search. By default, 0.1 to 3."
    )
    t_anchor: Share | None = Field(
        None, description="The share of the year at which a cohort has zero length. If left out, it is estimated."
    )
    amplitude: Literal["free"] | Share = Field(
        0.0, description="C, the seasonal swing of growth, or `free` to estimate it. At 1, growth stops in winter."
    )
    summer_point: Share | None = Field(
        None, description="ts, the share of the year at which growth is fastest. If left out, it is estimated."
    )
    window: int = Field(5, ge=3, le=21, description="The classes in the moving average: about one cohort's width.")
    time_of_year: Share | None = Field(
        None, description="For lengths with no dates: the share of the year at which each year's sample was taken."
    )
    bootstraps: int = Field(100, ge=20, le=2000, description="The number of resamplings, for the intervals.")
    as_package: bool = Field(
        False, description="Restructure and score exactly as TropFishR does, which favours a K that is too low."
    )
    feeds: Literal["missing", "always", "never"] = Field(
        "missing",
        description="When the other methods from lengths take this L∞ and K: if they cannot run because these are "
        "`missing` from the life history, `always` in place of it, or `never`.",
    )

    @field_validator("window")
    @classmethod
    def _has_a_middle(cls, window: int) -> int:
        if window % 2 == 0:
            raise ValueError(say("The window must be an odd number of classes."))
        return window

    @field_validator("growth_k")
    @classmethod
    def _has_few_enough_cohorts(cls, k: float | tuple[float, float] | None) -> float | tuple[float, float] | None:
        if isinstance(k, tuple) and not 0.02 <= k[0] < k[1] <= 20:
            raise ValueError(say("The range of K must lie within 0.02 to 20."))
        return k


DATES = Need(
    lambda data, settings: data.dated_lengths or dict(settings)["elefan"].time_of_year is not None,
    say("It needs lengths from at least three dates, in different months of the year."),
)

METHOD = Method(
    __name__,
    "ELEFAN",
    say("Growth, from the curve that passes through the most peaks of dated lengths. It gives no status."),
    settings=ElefanSettings,
    needs=(LENGTHS, DATES),
    rank=150,
    gives_growth=True,
    shows=("linf", "growth_k", "phi_prime"),
    checks={"growth_signal": say("Signal of growth")},
    quantities={
        "growth_k": Quantity("1/year", say("Growth coefficient, K")),
        "phi_prime": Quantity("ratio", say("Growth performance index, φ′")),
        "t_anchor": Quantity("ratio", say("Time of year at zero length")),
        "amplitude": Quantity("ratio", say("Seasonal swing of growth, C")),
        "summer_point": Quantity("ratio", say("Time of year of fastest growth")),
        "esp": Quantity("", say("Explained sum of peaks, ESP")),
        "asp": Quantity("", say("Available sum of peaks, ASP")),
        "rn": Quantity("ratio", say("Goodness of fit, Rn")),
    },
)
