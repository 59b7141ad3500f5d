"""A recruit's yield and spawning over its life, and the reference points that follow from these alone."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats
from donghai.core.numerics.roots import bisect, peak
from donghai.populations import life

HIGHEST_APICAL_F = 10.0  # the end of every search


@dataclass(frozen=True)
class LifeTable:
    """Ages are the last axis, and any axis before it is draws. F is the mean F, which multiplies `selectivity`."""

    m: Floats
    selectivity: Floats
    weight: Floats
    catch_weight: Floats
    mature_weight: Floats  # at spawning, times maturity
    f_before_spawning: Floats | float = 0.0
    m_before_spawning: Floats | float = 0.0
    plus_group: bool = True
    pope: bool = False  # the whole catch is taken at mid-year

    def fishing(self, f: ArrayLike) -> Floats:
        return np.asarray(f)[..., None] * self.selectivity

    def ssb(self, numbers: Floats, f: ArrayLike) -> Floats:
        before = self.f_before_spawning * self.fishing(f) + self.m_before_spawning * self.m
        return (numbers * np.exp(-before) * self.mature_weight).sum(axis=-1)

    def catch(self, numbers: Floats, f: ArrayLike) -> Floats:
        fishing = self.fishing(f)
        share = -np.expm1(-fishing) * np.exp(-self.m / 2) if self.pope else life.caught_share(fishing, self.m + fishing)
        return (numbers * share * self.catch_weight).sum(axis=-1)

    def aged(self, numbers: Floats, f: ArrayLike) -> Floats:
        """A year later, with no recruits."""
        z = self.m + self.fishing(f)
        if not self.plus_group:
            z[..., -1] = np.inf
        return life.next_year(numbers, z)

    def survivors(self, f: ArrayLike) -> Floats:
        z = self.m + self.fishing(f)
        return life.survivorship(z) if self.plus_group else np.exp(z - np.cumsum(z, axis=-1))

    def spawners(self, f: ArrayLike) -> Floats:
        return self.ssb(self.survivors(f), f)

    def yields(self, f: ArrayLike) -> Floats:
        return self.catch(self.survivors(f), f)

    @property
    def highest_f(self) -> Floats:
        return HIGHEST_APICAL_F / self.selectivity.max(axis=-1)

    def f_leaving(self, spawners: Floats) -> Floats:
        """The F at which a recruit gives these spawners."""
        return bisect(lambda f: spawners - self.spawners(f), 0, self.highest_f)

    def f_spr(self, percent: float) -> Floats:
        return self.f_leaving(self.spawners(0.0) * percent / 100)

    def f_01(self) -> Floats:
        step = 1e-7 * self.highest_f
        at_origin = self.yields(step)
        return bisect(lambda f: 0.1 * at_origin - (self.yields(f + step) - self.yields(f)), 0, self.highest_f)

    def f_max(self) -> Floats:
        """NaN where yield still rises at the end of the search."""
        f = peak(self.yields, self.highest_f)
        return np.where(f < 0.99 * self.highest_f, f, np.nan)
