"""How a method describes itself. Its folder's `__init__.py` holds a `METHOD`, and imports nothing dear."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from donghai.core.quantities import Quantity
from donghai.core.settings.base import Settings
from donghai.core.settings.common import CommonSettings
from donghai.core.stock import StockData
from donghai.core.text import say
from donghai.populations.mortality import natural_mortality

FEWEST_INDEX_VALUES = 3
GROWTH = ("linf_cm", "growth_k")
# These must pass before the data can be said to decide the status.
STRENGTH_CHECKS = ("index_weight", "index_age", "prior_influence", "prior_conflict", "interval_width")
# Each of these cries wolf now and then, so it takes two to condemn a fit.
MISFIT_CHECKS = ("runs_test", "predictive_check", "hindcast_mase", "mohn_rho_b")


class Need(NamedTuple):
    met: Callable[[StockData, CommonSettings], object]
    otherwise: str


ALWAYS = Need(lambda *_: True, "")
CATCH = Need(lambda data, _: data.catch, say("It needs a series of catch."))
INDEX = Need(
    lambda data, _: sum(len(index.years) for index in data.indices) >= FEWEST_INDEX_VALUES,
    say("It needs an abundance index with at least three values."),
)
CPUE = Need(lambda data, _: data.strata or data.indices, say("It needs CPUE, from port samples or an index."))
LENGTHS = Need(lambda data, _: data.lengths, say("It needs samples of lengths."))
AGES = Need(lambda data, _: data.ages, say("It needs catch at age."))
MORTALITY = Need(
    lambda _, settings: natural_mortality(settings),
    say("It needs natural mortality, or life history from which to estimate it."),
)


@dataclass(frozen=True)
class Method:
    """The module named after its folder has `fit(data, settings, rng)`, and may have `axes` and `warm_up`."""

    package: str
    label: str
    summary: str
    _: KW_ONLY
    needs: tuple[Need, ...]
    rank: int  # the lowest is preferred as the base case
    leads: Need | None = None  # when it may be the base case unasked; the others stand beside it
    settings: type[Settings] | None = None
    quantities: Mapping[str, Quantity] = field(default_factory=dict)  # beyond the common ones
    shows: tuple[str, ...] = ()  # quantities that its part of the page opens with, beside the usual ones
    axes: Mapping[str, str] = field(default_factory=dict)  # labels of the settings that it varies in the grid
    checks: Mapping[str, str] = field(default_factory=dict)  # labels of its own checks
    decisive_checks: tuple[str, ...] = ()  # those of them whose failure outweighs all else
    required_checks: tuple[str, ...] = (*STRENGTH_CHECKS, *MISFIT_CHECKS)  # all must run for the best grade
    uses_priors: bool = True  # so that doubts about the priors of r and k concern it
    intervals: bool = True  # false where its limits are a mere range, from which no probability follows
    priors_from: str | None = None  # it starts from the priors as that method finally used them
    gives_growth: bool = False  # its `lend_growth(settings, method, fitted)` can set another method's L∞ and K
    needs_growth: tuple[str, ...] = ()  # those of `GROWTH` that it cannot do without, and so may borrow
    gives_depletion: bool = False  # its `depletion_window(fit, year)` can set the prior on terminal depletion
    calibrated: bool = False  # its limits were learned from its errors on real stocks
    options_from: str | None = None  # the format of input whose options are its settings
    keeps_draws: bool = False  # in the table `draws`, even beside the base case

    @property
    def name(self) -> str:
        return self.package.rpartition(".")[2]

    @property
    def module(self) -> ModuleType:
        # Imported only when used, since start-up is most of a job.
        return import_module(f"{self.package}.{self.name}")

    def lacks(self, data: StockData, settings: CommonSettings) -> str | None:
        return next((need.otherwise for need in self.needs if not need.met(data, settings)), None)
