"""Stage 3 of LBB: exploited biomass relative to the unfished state, from Beverton and Holt's yield per recruit."""

import numpy as np

from donghai.core.arrays import Floats
from donghai.methods.lengths.lbb.year import Parameters

LN99 = 4.59  # selection starts where the logistic passes 1%


def relative_biomass(p: Parameters, smallest: float, width: float, gaussian: bool = False) -> Floats:
    """B/B0 for each draw: catch per unit of effort, summed over classes from `smallest` to L∞, over that at F = 0."""
    length = smallest + width * np.arange(np.ceil((p.linf.max() - smallest) / width) + 2)
    at_edges = p.selectivity(length, gaussian)
    s = np.where(length[1:] <= p.linf, (at_edges[:, :-1] + at_edges[:, 1:]) / 2, at_edges[:, :-1])
    if not gaussian:
        s *= length[:-1] >= np.minimum(p.lc - LN99 * p.linf / p.alpha, p.linf - width)
    to_grow = np.maximum(1 - length / p.linf, 1e-100)
    start, end = to_grow[:, :-1], to_grow[:, 1:]

    def h(left: Floats, z: Floats) -> Floats:
        return left**p.m_k * (1 - 3 * left / (1 + 1 / z) + 3 * left**2 / (1 + 2 / z) - left**3 / (1 + 3 / z))

    z, escaping = p.m_k + s * p.f_k, s * p.f_k * np.log(end / start)
    reaching = np.exp(np.cumsum(escaping, axis=1) - escaping)
    fished = s * p.m_k / z * reaching * (h(start, z) - h(end, z) * np.exp(escaping))
    return fished.sum(axis=1) / (s * (h(start, p.m_k) - h(end, p.m_k))).sum(axis=1)


def bmsy_share(p: Parameters, smallest: float, width: float, gaussian: bool = False) -> float:
    """The proxy of Bmsy/B0: fishing at F = M, with the Lc that is then best. A gill net keeps its selectivity."""
    best = p._replace(f_k=p.m_k, lc=p.lc if gaussian else p.linf * 2.5 / (3 + p.m_k))
    return float(relative_biomass(best, smallest, width, gaussian)[0])
