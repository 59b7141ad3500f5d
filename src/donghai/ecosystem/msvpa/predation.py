"""Multispecies VPA: cohort analysis in which natural mortality is M1 + M2.

A predator class j eats a fixed ration, and takes it from each prey class i in proportion to suitable biomass:

    M2(i) = Σ_j N(j) ration(j) S(j, i) / Σ_k S(j, k) B(k)

Numbers depend on M2 in their turn, so the analysis is repeated until M2 settles. Arrays run over time, then predators,
then prey; the last prey is all other food.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.numerics.fixed_point import settle

TOLERANCE, ROUNDS = 1e-6, 80
RUNAWAY = 4.0  # an M2 that leaves 2% of the fish: the search stops there


class Abundance(NamedTuple):
    appetite: Floats  # the biomass that each predator class eats
    biomass: Floats  # of each prey class


def predation_mortality(abundance: Abundance, suitability: Floats) -> Floats:
    """Of each prey class but other food. `suitability` may change over time."""
    available = (suitability * abundance.biomass[:, None]).sum(axis=-1)
    return (_ratio(abundance.appetite, available)[..., None] * suitability).sum(axis=1)[:, :-1]


def suitability_from(stomachs: Floats, biomass: Floats) -> Floats:
    """A prey's share of the stomachs over its biomass, scaled to add to 1; then the mean over the times sampled."""
    return scaled(scaled(_ratio(stomachs, biomass[:, None])).sum(axis=0))


def scaled(values: Floats) -> Floats:
    return _ratio(values, values.sum(axis=-1, keepdims=True))


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros(np.broadcast_shapes(part.shape, whole.shape)), where=whole != 0)


def solve(
    analyse: Callable[[Floats], Abundance], suitability: Callable[[Floats], Floats], start: Floats
) -> tuple[Floats, bool]:
    """M2, and whether it settled. `analyse` is the cohort analysis under an M2; `suitability` gets its prey biomass."""

    def gaps(flat: Floats) -> Floats:
        if flat.max() > RUNAWAY:
            return np.full(flat.shape, np.inf)
        abundance = analyse(np.maximum(flat, 0).reshape(start.shape))
        return predation_mortality(abundance, suitability(abundance.biomass)).ravel() - flat

    m2 = settle(gaps, start.ravel(), TOLERANCE, ROUNDS, longest=0.5)
    return np.maximum(m2, 0).reshape(start.shape), bool(np.abs(gaps(m2)).max() < TOLERANCE)
