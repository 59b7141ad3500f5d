"""What a fit hands over. Projections and advice know only this, whatever the model behind it."""

from typing import Literal, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats


class Basis(NamedTuple):
    """What the B and F of a population's reference points are."""

    biomass: Literal["total", "spawning"] = "total"
    fishing: Literal["harvest_rate", "instantaneous"] = "harvest_rate"  # the first is catch over biomass
    target: str = "MSY"  # or a proxy, such as F40%


class Outturn(NamedTuple):
    """Of one year's fishing, for each draw."""

    catch_t: Floats  # less than was asked for, if the stock could not give it
    f_fmsy: Floats


class Population(Protocol):
    """Joint draws of a stock at the start of a year, of equal weight. Each array has a value for each draw."""

    @property
    def basis(self) -> Basis: ...

    @property
    def biomass(self) -> Floats: ...

    @property
    def bmsy(self) -> Floats: ...

    @property
    def fmsy(self) -> Floats: ...

    @property
    def msy(self) -> Floats: ...

    def step(
        self, rng: np.random.Generator, *, catch_t: ArrayLike = 0.0, f_fmsy: ArrayLike = 0.0
    ) -> tuple[Self, Outturn]:
        """The population a year later, under a catch or a multiple of Fmsy. Either uses the same random numbers."""

    def scaled(self, factor: float) -> Self:
        """The same stock with every mass multiplied."""
