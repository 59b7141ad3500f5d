"""The delay-difference population of Deriso (1980) and Schnute (1985), in tonnes, thousands of fish and kg.

Fish join the fishery and mature together at the age k and the weight w, and then grow by w₊ = α + ρ w. With survival
s = exp(-M - F) and Beverton-Holt recruits R from the biomass of k years before,

    B₊ = s (α N + ρ B) + w R₊,    N₊ = s N + R₊
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats
from donghai.core.numerics.roots import peak
from donghai.core.population import Basis, Outturn
from donghai.populations.life import beverton_holt, caught_share, equilibrium_recruits

HIGHEST_F = 3.0
NEWTON_STEPS = 4


class Growth(NamedTuple):
    k: int
    w: float
    alpha: float
    rho: float


@dataclass(frozen=True)
class Dynamics:
    """M and steepness have a value for each draw. Masses are for one unfished recruit."""

    growth: Growth
    m: Floats
    steepness: Floats

    def per_recruit(self, s: Floats) -> Floats:
        _, w, alpha, rho = self.growth
        return (w + alpha * s / (1 - s)) / (1 - rho * s)

    @cached_property
    def unfished(self) -> Floats:
        return self.per_recruit(np.exp(-self.m))

    def recruits(self, biomass: Floats) -> Floats:
        return np.asarray(beverton_holt(biomass / self.unfished, self.steepness))

    def equilibrium(self, f: Floats) -> tuple[Floats, Floats]:
        """Biomass and catch."""
        per_recruit = self.per_recruit(np.exp(-self.m - f))
        biomass = per_recruit * equilibrium_recruits(per_recruit / self.unfished, self.steepness)
        return biomass, biomass * caught_share(f, self.m + f)

    @cached_property
    def fmsy(self) -> Floats:
        return peak(lambda f: self.equilibrium(f)[1], np.full(len(self.m), HIGHEST_F))

    def numbers_at(self, biomass: Floats) -> Floats:
        """In the equilibrium that has this biomass. Its survival is the lesser root of `per_recruit`'s quadratic."""
        (_, w, alpha, rho), recruits = self.growth, self.recruits(biomass)
        each = biomass / recruits
        half = (each * (1 + rho) - w + alpha) / 2
        s = (each - w) / (half + np.sqrt(half**2 - each * rho * (each - w)))
        return recruits / (1 - np.maximum(s, 0))

    def f_for(self, share: Floats) -> Floats:
        """The F that catches this share of the biomass, or else the highest. Newton's method, from Pope's answer."""
        share = np.minimum(share, self.most_caught)
        f = -np.log(np.maximum(1 - share * np.exp(self.m / 2), np.exp(-HIGHEST_F / 2)))
        for _ in range(NEWTON_STEPS):
            f = f + (share - caught_share(f, self.m + f)) / self.share_slope(f)
        return np.where(share < self.most_caught, f, HIGHEST_F)

    @cached_property
    def most_caught(self) -> Floats:
        return caught_share(np.array(HIGHEST_F), self.m + HIGHEST_F)

    def share_slope(self, f: Floats) -> Floats:
        """Of the share that is caught, by F."""
        z = self.m + f
        return (f * np.exp(-z) - self.m / z * np.expm1(-z)) / z

    def grown(self, biomass: Floats, numbers: Floats) -> Floats:
        """Next year's biomass of these fish, if none died."""
        return self.growth.alpha * numbers + self.growth.rho * biomass


@dataclass(frozen=True)
class DelayDifference:
    """A `Population`. Its biomass is that of the fish of age k and more, which are all mature and all fished."""

    dynamics: Dynamics
    r0: Floats
    past: tuple[Floats, ...]  # biomass over R0 in the last k years, which end with this one
    numbers: Floats  # over R0
    recruitment_sd: float
    basis = Basis("spawning", "instantaneous")

    @property
    def biomass(self) -> Floats:
        return self.r0 * self.past[-1]

    @property
    def fmsy(self) -> Floats:
        return self.dynamics.fmsy

    @property
    def bmsy(self) -> Floats:
        return self.r0 * self.dynamics.equilibrium(self.fmsy)[0]

    @property
    def msy(self) -> Floats:
        return self.r0 * self.dynamics.equilibrium(self.fmsy)[1]

    def step(
        self, rng: np.random.Generator, *, catch_t: ArrayLike = 0.0, f_fmsy: ArrayLike = 0.0
    ) -> tuple[Self, Outturn]:
        model, sd = self.dynamics, self.recruitment_sd
        f = np.minimum(model.f_for(np.divide(catch_t, self.biomass)) + np.multiply(f_fmsy, self.fmsy), HIGHEST_F)
        survival = np.exp(-model.m - f)
        recruits = model.recruits(self.past[0]) * np.exp(sd * rng.standard_normal(len(f)) - sd**2 / 2)
        biomass = survival * model.grown(self.past[-1], self.numbers) + model.growth.w * recruits
        later = replace(self, past=(*self.past[1:], biomass), numbers=survival * self.numbers + recruits)
        return later, Outturn(self.biomass * caught_share(f, model.m + f), f / self.fmsy)

    def scaled(self, factor: float) -> Self:
        return replace(self, r0=self.r0 * factor)
