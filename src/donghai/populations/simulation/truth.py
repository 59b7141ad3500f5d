"""A production operating model: a stock whose truth is known, and the data that would be seen of it.

    C_t = (F/Fmsy)_t Fmsy B_t,   P_(t+1) = (P_t + g(P_t) - C_t/k) exp(e_t),   I_t = q_t B_t exp(h_t)

with g as in `populations.production`, P = B/k at the start of the year, and normal errors e and h of mean zero.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats, Ints
from donghai.core.stock import Catch, Index, StockData
from donghai.populations import production

MOST_CAUGHT = 0.95  # of a year's biomass and production, so that no history of F empties the sea


@dataclass(frozen=True)
class Truth:
    """A simulated stock. Masses are tonnes."""

    r: float
    k: float
    shape: float
    years: Ints
    b_k: Floats
    f_fmsy: Floats
    catch_t: Floats

    @property
    def bmsy(self) -> float:
        return float(self.k * production.bmsy_share(self.shape))

    @property
    def msy(self) -> float:
        return float(self.bmsy * production.fmsy(self.r, self.shape))

    @property
    def b_bmsy(self) -> Floats:
        return self.b_k * self.k / self.bmsy


def simulate_stock(
    r: float,
    k: float,
    f_fmsy: ArrayLike,
    rng: np.random.Generator,
    *,
    shape: float = production.SCHAEFER,
    start: float = 1.0,
    taper: float = 0.0,
    process_sd: float = 0.0,
    first_year: int = 1970,
) -> Truth:
    """Fish a stock from the B/k `start` through a history of F/Fmsy, a value a year."""
    wanted = np.asarray(f_fmsy, np.float64)
    shocks = np.exp(rng.normal(0.0, process_sd, len(wanted)))
    b_k, caught, at_fmsy = np.empty((3, len(wanted)))
    p = start
    for t, pressure in enumerate(wanted):
        available = p + float(production.surplus(p, r, shape, taper))
        b_k[t], at_fmsy[t] = p, p * production.fmsy(r, shape) * production.taper_factor(p, taper)
        caught[t] = min(pressure * at_fmsy[t], MOST_CAUGHT * available)
        p = (available - caught[t]) * shocks[t]
    return Truth(r, k, shape, first_year + np.arange(len(wanted)), b_k, caught / at_fmsy, caught * k)


def observe(
    truth: Truth,
    rng: np.random.Generator,
    *,
    catch_sd: float = 0.0,
    index_sd: float | None = 0.2,
    index_years: int | None = None,
    q: float = 0.001,
    q_trend: float = 0.0,
) -> StockData:
    """Catch and, unless `index_sd` is None, an index of the last `index_years`. q grows `q_trend` percent a year."""
    tonnes = truth.catch_t * np.exp(rng.normal(0.0, catch_sd, len(truth.years)))
    catch = Catch(truth.years, tonnes, ("reported",) * len(tonnes))
    if index_sd is None:
        return StockData(catch)
    seen = slice(-index_years if index_years else None, None)
    years = truth.years[seen]
    catchability = q * (1 + q_trend / 100) ** (years - years[0])
    values = catchability * truth.k * truth.b_k[seen] * np.exp(rng.normal(0.0, index_sd, len(years)))
    return StockData(catch, (Index("simulated", years, values, np.full(len(years), np.nan)),))
