"""Carry a population into the future."""

from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.numerics.streams import stream
from donghai.core.population import Population


class Projection(NamedTuple):
    """Each is draws by future years. Biomass is that at the start of the year."""

    b_bmsy: Floats
    f_fmsy: Floats
    catch_t: Floats


def project(population: Population, last_catch: float, years: int, seed: int, **fishing: float) -> Projection:
    """Take the last year's catch, and then a constant `catch_t` or `f_fmsy` in each year after the data end."""
    rng = stream(seed, "projection")  # the same weather for every policy
    population, _ = population.step(rng, catch_t=last_catch)
    future = []
    for _year in range(years):
        b_bmsy = population.biomass / population.bmsy
        population, outturn = population.step(rng, **fishing)
        future.append((b_bmsy, outturn.f_fmsy, outturn.catch_t))
    return Projection(*np.moveaxis(np.array(future), 0, -1))


def biomass_change(population: Population, last_catch: float, seed: int) -> float:
    """Next year's biomass over the last year's, at the median. The same effort takes that much more, or less."""
    later = project(population, last_catch, 1, seed).b_bmsy[:, 0] * population.bmsy
    return float(np.median(later / population.biomass))
