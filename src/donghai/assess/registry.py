"""The methods, and the data that each needs. A new method is one module in `methods/` and one line here."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

from donghai.core.biology.mortality import natural_mortality
from donghai.core.settings.stock import FitSettings
from donghai.core.stock import StockData
from donghai.core.text import say

FEWEST_INDEX_VALUES = 3


@dataclass(frozen=True)
class Need:
    met: Callable[[StockData, FitSettings], object]
    otherwise: str


CATCH = Need(lambda data, _: data.catch, say("It needs a series of catch."))
INDEX = Need(
    lambda data, _: sum(len(index.years) for index in data.indices) >= FEWEST_INDEX_VALUES,
    say("It needs an abundance index with at least three values."),
)
CPUE = Need(lambda data, _: data.strata or data.indices, say("It needs CPUE, from port samples or an index."))
LENGTHS = Need(lambda data, _: data.lengths, say("It needs samples of lengths."))
MORTALITY = Need(
    lambda _, settings: natural_mortality(settings),
    say("It needs natural mortality, or life history from which to estimate it."),
)


@dataclass(frozen=True)
class Method:
    name: str
    needs: tuple[Need, ...]
    leads: bool = False  # may give the status of its own accord; the others stand beside it
    priors: bool = True  # whether it depends on the priors of r and k, so that doubts about those concern it
    intervals: bool = True  # false where its limits are a mere range, from which no chance follows
    after: str | None = None  # starts from the priors as that method finally used them

    @property
    def module(self) -> ModuleType:
        # Imported only when used, since start-up is most of a job.
        return import_module(f"donghai.methods.{self.name}")

    def lacks(self, data: StockData, settings: FitSettings) -> str | None:
        return next((need.otherwise for need in self.needs if not need.met(data, settings)), None)


# In order of preference for the headline.
METHODS = {
    method.name: method
    for method in (
        Method("bsm", (CATCH, INDEX), leads=True, after="cmsy"),
        Method("pella", (CATCH, INDEX), leads=True),
        Method("cmsy", (CATCH,), leads=True),
        Method("lbb", (LENGTHS,), leads=True),
        Method("aspic", (CATCH, INDEX), priors=False),
        Method("regression", (CATCH, CPUE), priors=False, intervals=False),
        Method("calibrated", (CATCH,)),
        Method("catch_msy", (CATCH,)),
        Method("dcac", (CATCH, MORTALITY)),
        Method("dbsra", (CATCH, MORTALITY)),
        Method("sss", (CATCH, MORTALITY)),
        Method("lbspr", (LENGTHS,)),
        Method("lime", (LENGTHS,)),
        Method("lbra", (LENGTHS,)),
    )
}


def wanted(settings: FitSettings) -> list[Method]:
    """The methods that the settings ask for."""
    asked = METHODS if settings.methods == "auto" else (*settings.methods, settings.headline)
    return [method for name, method in METHODS.items() if name in asked]


def leading(settings: FitSettings) -> FitSettings:
    """The same settings, less the methods that cannot become the headline."""
    names = tuple(method.name for method in wanted(settings) if method.leads)
    return settings.model_copy(update={"methods": names}) if names else settings
