"""Stock-recruit curves, and the equilibrium and MSY that follow from one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats
from donghai.core.numerics.roots import peak
from donghai.core.settings.at_age import CurveName
from donghai.populations.per_recruit import LifeTable


class Equilibrium(NamedTuple):
    f: Floats
    ssb: Floats
    catch: Floats


@dataclass(frozen=True)
class Curve:
    """aS/(1 + bS), aS exp(-bS), or a min(S, b). Each of `a` and `b` is a number, or one for each draw."""

    name: CurveName
    a: Floats | float
    b: Floats | float
    sd: float = 0.0  # of ln recruits around it
    rho: float = 0.0  # their correlation from year to year

    def recruits(self, ssb: ArrayLike) -> Floats:
        ssb = np.asarray(ssb)
        if self.name == "hockey_stick":
            return self.a * np.minimum(ssb, self.b)
        return self.a * ssb * (np.exp(-self.b * ssb) if self.name == "ricker" else 1 / (1 + self.b * ssb))

    def settled_ssb(self, per_recruit: Floats) -> Floats:
        """In equilibrium, where a recruit gives these spawners. It is 0 where the stock cannot replace itself."""
        growth = np.maximum(self.a * per_recruit, 1)
        if self.name == "hockey_stick":
            return np.where(growth > 1, growth * self.b, 0)
        return (np.log(growth) if self.name == "ricker" else growth - 1) / self.b

    def equilibrium(self, table: LifeTable, f: ArrayLike) -> Equilibrium:
        alive = table.survivors(f)
        spawners = table.ssb(alive, f)
        ssb = self.settled_ssb(spawners)
        return Equilibrium(np.asarray(f), ssb, ssb / spawners * table.catch(alive, f))

    def at_msy(self, table: LifeTable) -> Equilibrium:
        highest = table.highest_f + np.zeros_like(self.a)
        return self.equilibrium(table, peak(lambda f: self.equilibrium(table, f).catch, highest))

    def steepness(self, table: LifeTable) -> Floats:
        unfished = self.settled_ssb(table.spawners(0.0))
        return self.recruits(0.2 * unfished) / np.where(unfished > 0, self.recruits(unfished), np.nan)
