from dataclasses import dataclass, replace

import numpy as np

from donghai.core.fit import Draws, Fit, Interval
from donghai.core.population import Basis, Outturn


@dataclass(frozen=True)
class Herd:
    """A population that has no r and no k."""

    biomass: np.ndarray
    bmsy: np.ndarray
    fmsy: float
    basis = Basis()

    @property
    def msy(self):
        return self.fmsy * self.bmsy

    def step(self, rng, *, catch_t=0.0, f_fmsy=0.0):
        caught = np.minimum(catch_t + f_fmsy * self.fmsy * self.biomass, self.biomass)
        return replace(self, biomass=self.biomass * (1 + self.fmsy) - caught), Outturn(
            caught, caught / self.biomass / self.fmsy
        )

    def scaled(self, factor):
        return replace(self, biomass=factor * self.biomass, bmsy=factor * self.bmsy)


def fit(data, settings, rng):
    herd = Herd(
        np.full(9, 3 * data.catch.tonnes[-1]), np.linspace(3.5, 4.5, 9) * data.catch.tonnes[-1], settings.toy.growth
    )
    b_bmsy, f_fmsy = herd.biomass / herd.bmsy, np.full(9, 1 / 3 / herd.fmsy)
    estimates = {"b_bmsy": Interval.of(b_bmsy), "f_fmsy": Interval.of(f_fmsy), "whimsy": Interval.of(herd.msy)}
    return Fit(estimates, data.catch.years[-1:], draws=Draws(herd, b_bmsy[:, None], {"f_fmsy": f_fmsy}))


def axes(data, settings):
    return {"toy.growth": [0.1]}
