"""An age-structured fit to catch, indices, lengths and ages, as in Stock Synthesis."""

from pydantic import Field

from donghai.core.settings.common import CommonSettings
from donghai.core.stock import StockData
from donghai.core.text import say
from donghai.methods.ages import RECENT
from donghai.methods.lengths import synthesis
from donghai.methods.method import INDEX, Method, Need

FEWEST_AGED_YEARS = 5


class IntegratedSettings(synthesis.SynthesisSettings):
    """The integrated model: catch, indices, lengths and any ages, in one age-structured fit."""

    plus_age: int | None = Field(
        None, ge=2, le=100, description="The age of the plus group. By default, that which 1% of unfished fish reach."
    )
    as_stock_synthesis: bool = Field(
        False,
        description="Follow Stock Synthesis: SSB of females only, lengths as at mid-year, its length of the plus "
        "group, and recruitment before the first year that fishing has not reduced.",
    )


def _is_anchored(data: StockData, settings: CommonSettings) -> bool:
    """Lengths alone cannot tell heavy fishing from slow growth. Ages can, and an index shows the trend."""
    if not (data.ages and RECENT.met(data, settings) and (data.ages.surveys or INDEX.met(data, settings))):
        return False
    return bool((data.ages.catch_numbers > 0).any(axis=1).sum() >= FEWEST_AGED_YEARS)


METHOD = Method(
    __name__,
    say("Integrated model"),
    say("An age-structured model, fitted to catch, indices, lengths and any ages at once."),
    settings=IntegratedSettings,
    needs=synthesis.NEEDS,
    rank=8,
    leads=Need(
        _is_anchored,
        say(
            "Without an index and five recent years of ages, its status hangs on the assumed growth, M and "
            "selectivity, so it is the base case only if you set `headline`."
        ),
    ),
    quantities=synthesis.QUANTITIES,
    axes=synthesis.axis_labels("integrated"),
    checks=synthesis.CHECKS,
    decisive_checks=("jitter",),
    required_checks=synthesis.REQUIRED_CHECKS,
    uses_priors=False,
)
