"""What a method returns."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import Issue
from donghai.core.population import Population
from donghai.core.priors import Priors
from donghai.core.tables import Tables

QUANTILES = (0.5, 0.025, 0.975)
Z_95 = 1.959964
Outcome = Literal["pass", "warn", "fail"]


class Interval(NamedTuple):
    """An estimate with its 95% interval, whose ends are NaN where there is none."""

    estimate: float
    lower: float = np.nan
    upper: float = np.nan

    @classmethod
    def of(cls, draws: ArrayLike) -> Self:
        """The median and central 95% of some draws."""
        return cls(*map(float, np.quantile(np.asarray(draws), QUANTILES)))


def band(draws: Floats) -> Floats:
    """Turn draws by years into three rows: the median, the lower and the upper limit."""
    ordered = np.sort(np.moveaxis(draws, 0, -1))  # `np.quantile` gives the same, but is slower
    ranks, weights = np.divmod(np.multiply(QUANTILES, len(draws) - 1), 1)
    below, above = ordered[..., ranks.astype(int)], ordered[..., np.ceil(ranks + weights).astype(int)]
    values = np.where(np.isnan(ordered[..., -1:]), np.nan, below + weights * (above - below))
    return np.moveaxis(values, -1, 0)


def band_around(estimate: Floats, draws: Floats) -> Floats:
    """As `band`, with a best fit in place of the median, and limits that reach at least to it."""
    _, lower, upper = band(draws)
    return np.array([estimate, np.minimum(lower, estimate), np.maximum(upper, estimate)])


def last_year(trajectories: dict[str, Floats]) -> dict[str, Interval]:
    return {name: Interval(*rows[:, -1].tolist()) for name, rows in trajectories.items()}


@dataclass(frozen=True)
class Draws:
    """A fit's joint draws, of equal weight."""

    population: Population  # at the start of the last year
    b_bmsy: Floats  # draws by years
    values: dict[str, Floats]  # by quantity: `f_fmsy` in the last year, and any that have priors (`r`, `k`, `b_k`)


@dataclass(frozen=True)
class IndexFit:
    """An index beside what the model expects, for every year of the fit."""

    name: str
    observed: Floats  # NaN in years with no value
    expected: Floats  # draws by years
    log_sd: Floats  # draws by years: the SD of the log of an observation


@dataclass(frozen=True)
class Check:
    """A line of the diagnostics checklist."""

    check: str
    outcome: Outcome
    value: float
    message: str
    series: str = ""


@dataclass(frozen=True)
class Fit:
    """Estimates are by quantity. One that belongs to an index is keyed `q:<index name>`."""

    estimates: dict[str, Interval]
    years: Ints
    trajectories: dict[str, Floats] = field(default_factory=dict)  # each as `band` gives it, over `years`
    draws: Draws | None = None
    index_fits: tuple[IndexFit, ...] = ()
    priors: Priors | None = None  # as finally used
    checks: tuple[Check, ...] = ()  # what only the method can judge, such as convergence
    issues: tuple[Issue, ...] = ()
    samples: dict[str, Floats] = field(default_factory=dict)  # last-year draws by quantity, where there are no `draws`
    units: dict[str, str] = field(default_factory=dict)  # by quantity, where the usual one does not hold
    tables: Tables = field(default_factory=dict)  # the method's own rows, without the stock and method columns

    @property
    def terminal_depletion(self) -> Floats | None:
        """Draws of B/k in the year of its prior, which need not be the last."""
        if not (self.draws and "b_k" in self.draws.values):
            return None
        then = self.years == ((self.priors and self.priors.end.year) or self.years[-1])
        return self.draws.values["b_k"] * self.draws.b_bmsy[:, then][:, 0] / self.draws.b_bmsy[:, -1]

    @property
    def converged(self) -> bool:
        return not any(check.check == "convergence" and check.outcome == "fail" for check in self.checks)
