"""Growth, maturity, weight and survival, as all age-structured models have them.

Ages run along the last axis of every array, from 0 to a plus group; any axes before it are draws or years.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue
from donghai.core.settings.life_history import LifeHistory
from donghai.core.text import say

LN19 = float(np.log(19))
L95_OVER_L50 = 1.1
WEIGHT_A, WEIGHT_B = 0.01, 3.0  # a fish of ordinary shape, in g and cm
SMALLEST_LENGTH = 1e-3  # of L∞: the von Bertalanffy curve is not positive at ages up to t0


def logistic(x: Floats, x50: Floats | float, x95: Floats | float) -> Floats:
    """The curve that passes 0.5 at `x50` and 0.95 at `x95`."""
    return 1 / (1 + np.exp(np.minimum(-LN19 * (x - x50) / (x95 - x50), 500)))


def needed(life: LifeHistory, name: str) -> float:
    """A value of the life history that a method cannot do without."""
    if (value := getattr(life, name)) is None:
        raise CannotFit(say("The life history lacks `{name}`.", name=name))
    return value


def maturity_lengths(life: LifeHistory) -> tuple[float, float]:
    """L50 and L95. L50 may come from the age at maturity, and L95 from L50."""
    linf = needed(life, "linf_cm")
    if life.l50_cm is None and life.age_maturity and life.growth_k:
        l50 = linf * (1 - float(np.exp(-life.growth_k * (life.age_maturity - (life.t0 or 0)))))
    else:
        l50 = needed(life, "l50_cm")
    l95 = life.l95_cm or L95_OVER_L50 * l50
    if not 0 < l50 < min(l95, linf):
        raise CannotFit(say("The length at maturity, {l50:.3g} cm, must be below `l95_cm` and `linf_cm`.", l50=l50))
    return l50, l95


def age_at_maturity(life: LifeHistory) -> int:
    """In whole years, with a half rounded up; from the length at maturity if need be."""
    age = life.age_maturity
    if age is None and life.l50_cm and life.linf_cm and life.growth_k:
        age = (life.t0 or 0) - np.log1p(-maturity_lengths(life)[0] / life.linf_cm) / life.growth_k
    return max(1, int((needed(life, "age_maturity") if age is None else age) + 0.5))


def weight_kg(life: LifeHistory, length: Floats) -> Floats:
    return (life.weight_a or WEIGHT_A) * length ** (life.weight_b or WEIGHT_B) / 1000


def assumed(life: LifeHistory, *names: str) -> tuple[Issue, ...]:
    """A note for each of these values that the life history lacks, with what stands in for it."""
    l50, l95 = maturity_lengths(life)
    defaults = {"t0": 0, "l50_cm": l50, "l95_cm": l95, "weight_a": WEIGHT_A, "weight_b": WEIGHT_B}
    return defaulted(life, **{name: defaults[name] for name in names or defaults})


def defaulted(life: LifeHistory, **defaults: float) -> tuple[Issue, ...]:
    return tuple(
        Issue("info", say("The life history lacks `{name}`; {value:.3g} is assumed.", name=name, value=value))
        for name, value in defaults.items()
        if getattr(life, name) is None
    )


@dataclass(frozen=True)
class Biology:
    """A life history with nothing missing, in cm, g and years. `assumed` tells the user what was filled in."""

    linf: float
    k: float
    t0: float
    l50: float
    l95: float
    weight_a: float = WEIGHT_A
    weight_b: float = WEIGHT_B

    @classmethod
    def of(cls, life: LifeHistory) -> Self:
        growth = needed(life, "linf_cm"), needed(life, "growth_k"), life.t0 or 0.0
        return cls(*growth, *maturity_lengths(life), life.weight_a or WEIGHT_A, life.weight_b or WEIGHT_B)

    def length(self, age: Floats) -> Floats:
        return self.linf * np.maximum(1 - np.exp(-self.k * (age - self.t0)), SMALLEST_LENGTH)

    def weight(self, length: Floats) -> Floats:
        return self.weight_a * length**self.weight_b


def plus_age(m: float) -> int:
    """The age that 1% of an unfished cohort reaches."""
    return int(np.ceil(-np.log(0.01) / m))


def length_key(mean: Floats, cv: Floats | float, edges: Floats) -> Floats:
    """Ages by length classes: each class's share of fish whose length is normal around `mean`. The ends are open."""
    from scipy.special import ndtr

    below = ndtr((edges - mean[..., None]) / (cv * mean)[..., None])
    below[..., 0], below[..., -1] = 0, 1
    return np.diff(below)


def share_at_age(mean: Floats, cv: float, l50: float, l95: float) -> Floats:
    """A logistic curve in length, averaged over the lengths at each age."""
    deviates = np.linspace(-4, 4, 161)
    density = np.exp(-(deviates**2) / 2)
    return logistic(mean[:, None] * (1 + cv * deviates), l50, l95) @ density / density.sum()


def survivorship(z: Floats) -> Floats:
    """Numbers at age per recruit, in equilibrium at total mortality `z`."""
    alive = np.exp(z - np.cumsum(z, axis=-1))
    alive[..., -1] /= 1 - np.exp(-z[..., -1])
    return alive


def next_year(numbers: Floats, z: Floats) -> Floats:
    """The survivors, a year older. Age 0 is left empty for the recruits."""
    alive = numbers * np.exp(-z)
    older = np.zeros_like(alive)
    older[..., 1:] = alive[..., :-1]
    older[..., -1] += alive[..., -1]
    return older


def caught_share(f: Floats, z: Floats) -> Floats:
    """Baranov's equation: the share of the fish alive at the start of a year that is caught in it."""
    return f / z * (1 - np.exp(-z))


def share_alive(z: Floats, timing: float | None = None) -> Floats:
    """Of the fish alive at the start of a year: the share at this time of it, or else on average over it."""
    return -np.expm1(-z) / z if timing is None else np.exp(-timing * z)


def beverton_holt(depletion: Floats | float, steepness: Floats | float) -> Floats | float:
    """R/R0 at this S/S0."""
    return 4 * steepness * depletion / (1 - steepness + depletion * (5 * steepness - 1))


def equilibrium_recruits(spr: Floats | float, steepness: Floats | float) -> Floats:
    """R/R0 in equilibrium at this spawning potential ratio; 0 where the stock cannot replace itself."""
    return np.maximum((4 * steepness * spr - 1 + steepness) / (spr * (5 * steepness - 1)), 0)
