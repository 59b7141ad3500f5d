"""Production that follows a covariate x, as in Free et al. (2019, Science 363:979): it is multiplied by exp(θ x)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats, Ints


@dataclass(frozen=True)
class Productivity:
    """A covariate over the years of a fit, and what is assumed of its effect θ."""

    covariate: str
    years: Ints
    values: Floats
    filled: tuple[int, ...]  # the years that had no value
    reference_years: tuple[int, int]
    reference_value: float  # its mean in those years
    effect: float  # the mean of the prior of θ
    effect_sd: float  # 0 if θ is fixed

    @property
    def departures(self) -> Floats:
        return self.values - self.values.mean()

    def yearly(self, effect: ArrayLike) -> Floats:
        """The multiplier of production for each θ, with years along a new last axis."""
        return np.exp(np.multiply.outer(effect, self.departures))

    def at_reference(self, effect: ArrayLike) -> Floats:
        return np.exp(np.multiply(effect, self.reference_value - self.values.mean()))
