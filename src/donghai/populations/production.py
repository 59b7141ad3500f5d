"""Surplus production after Pella and Tomlinson (1969), in units of k.

    g(P) = r P (1 - P^(n-1)) / (n - 1),   P = B/k

The shape n = 2 is Schaefer's model, and the limit n = 1 is Fox's, g(P) = -r P ln P. Arguments broadcast.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats
from donghai.core.fit import Draws
from donghai.core.population import Basis, Outturn

SCHAEFER = 2.0
FOX = 1.0
CMSY_TAPER = 0.25  # the B/k below which CMSY and BSM let recruitment fail
LEAST_B_K = 0.001  # a fished-out stock lingers here
MOST_CAUGHT = 0.9  # of the biomass at the start of a year
_NEAR_FOX = 1e-12  # stands in for n - 1 = 0; `expm1` and `log1p` keep the limit exact


def _bend(shape: ArrayLike) -> Floats:
    bend = np.subtract(shape, FOX)
    return np.where(bend == 0, _NEAR_FOX, bend)


def taper_factor(b_k: ArrayLike, taper: float) -> Floats:
    """What is left of production and of Fmsy: 1 above the B/k `taper`, and in proportion below it."""
    b_k = np.asarray(b_k, np.float64)
    return np.minimum(1.0, b_k / taper) if taper else np.ones_like(b_k)


def surplus(b_k: ArrayLike, r: ArrayLike, shape: ArrayLike = SCHAEFER, taper: float = 0.0) -> Floats:
    """A year's surplus production as a share of k. A stock at or below zero produces nothing."""
    b_k = np.maximum(b_k, 0.0)
    if isinstance(shape, float) and shape == SCHAEFER:  # the same, without a logarithm and an exponential
        room = 1 - b_k
    else:
        bend = _bend(shape)
        room = -np.expm1(bend * np.log(np.where(b_k == 0, 1.0, b_k))) / bend
    return np.multiply(r, b_k) * room * taper_factor(b_k, taper)


def bmsy_share(shape: ArrayLike = SCHAEFER) -> Floats:
    """Bmsy/k = n^(-1/(n-1))."""
    bend = _bend(shape)
    return np.exp(-np.log1p(bend) / bend)


def fmsy(r: ArrayLike, shape: ArrayLike = SCHAEFER) -> Floats:
    """The share of Bmsy that is caught in a year at MSY, r/n."""
    return np.divide(r, shape)


def shape_for(bmsy_k: float) -> float:
    """The shape n that gives this Bmsy/k."""
    log_shapes = np.linspace(-6, 6, 12_001)
    return float(np.exp(np.interp(bmsy_k, bmsy_share(np.exp(log_shapes)), log_shapes)))


@dataclass(frozen=True)
class Production:
    """A `Population` of surplus production. Its F is the share of the year's first biomass that is caught."""

    r: Floats
    k: Floats
    b_k: Floats
    process_sd: Floats | float = 0.0  # of ln B in a year
    shape: Floats | float = SCHAEFER
    taper: float = 0.0  # below this B/k, production and Fmsy fall in proportion
    noisy_production: bool = False  # process error multiplies production (CMSY), not biomass
    basis = Basis()

    @property
    def biomass(self) -> Floats:
        return self.b_k * self.k

    @property
    def surveyed(self) -> Floats:
        return self.biomass

    @cached_property
    def bmsy(self) -> Floats:
        return bmsy_share(self.shape) * self.k

    @cached_property
    def fmsy(self) -> Floats:
        return fmsy(self.r, self.shape) * taper_factor(self.b_k, self.taper)

    @property
    def msy(self) -> Floats:
        return fmsy(self.r, self.shape) * self.bmsy

    def step(
        self, rng: np.random.Generator, *, catch_t: ArrayLike = 0.0, f_fmsy: ArrayLike = 0.0
    ) -> tuple[Self, Outturn]:
        wanted = np.divide(catch_t, self.k) + np.multiply(f_fmsy, self.fmsy) * self.b_k
        return self._after(wanted, rng.standard_normal(self.b_k.shape[-1:]))

    def fished(self, deviates: Floats, f_fmsy: ArrayLike, catch_t: ArrayLike | None = None) -> tuple[Self, Outturn]:
        """A year later. Fishing stops at `f_fmsy` or at `catch_t`, whichever it meets first."""
        most = np.minimum(np.multiply(f_fmsy, self.fmsy), MOST_CAUGHT) * self.b_k
        return self._after(most if catch_t is None else np.minimum(most, np.divide(catch_t, self.k)), deviates)

    def _after(self, wanted: Floats, deviates: Floats) -> tuple[Self, Outturn]:
        noise = np.exp(self.process_sd * deviates)
        grown = surplus(self.b_k, self.r, self.shape, self.taper)
        taken = np.minimum(wanted, np.maximum(self.b_k + grown, 0))
        b_k = self.b_k + grown * noise - wanted if self.noisy_production else (self.b_k + grown - taken) * noise
        return replace(self, b_k=np.maximum(b_k, LEAST_B_K)), Outturn(taken * self.k, wanted / self.b_k / self.fmsy)

    def scaled(self, factor: float) -> Self:
        return replace(self, k=self.k * factor)

    def as_draws(self, past_b_k: Floats, f_fmsy: Floats) -> Draws:
        """With its B/k by draws and years, and its F/Fmsy in the last of them."""
        b_bmsy = past_b_k / bmsy_share(self.shape)[..., None]
        return Draws(self, b_bmsy, {"r": self.r, "k": self.k, "b_k": self.b_k, "f_fmsy": f_fmsy})
