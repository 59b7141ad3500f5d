"""The `Population` of a fit to ages: each draw has its own numbers, selectivity and stock-recruit curve."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats
from donghai.core.population import Basis, Outturn
from donghai.populations.per_recruit import LifeTable
from donghai.populations.recruitment import Curve, Equilibrium

HIGHEST_APICAL_F = 5.0
MOST_ROUNDS, TOLERANCE = 40, 1e-9  # of the search for the F that takes a catch
LONG_RUN, PATHS = 60, 2000  # years and paths behind the stochastic MSY
FEWEST = 1e-9  # of the spawners at MSY: a fished-out stock lingers here


@dataclass(frozen=True)
class AssessedAges:
    """Its biomass is the SSB of the coming spawning, were F to stay as it last was. Its F is the mean F."""

    table: LifeTable
    curve: Curve  # of mean recruitment
    numbers: Floats  # draws by ages, at the start of the year
    last_f: Floats
    past_ssb: tuple[Floats, ...]  # oldest first, of as many years before this one as the first age, less one
    first_age: int
    deviation: Floats | float  # of this year's ln recruits from their median
    fmsy: Floats
    bmsy: Floats
    msy: Floats
    target: str = "MSY"
    next_recruits: Floats | None = None  # where a survey has already seen them

    @property
    def basis(self) -> Basis:
        return Basis("spawning", "instantaneous", self.target)

    @property
    def biomass(self) -> Floats:
        return self.table.ssb(self.numbers, self.last_f)

    @property
    def surveyed(self) -> Floats:
        """The biomass that the fishery can catch."""
        return (self.numbers * self.table.selectivity * self.table.weight).sum(axis=-1)

    def step(
        self, rng: np.random.Generator, *, catch_t: ArrayLike = 0.0, f_fmsy: ArrayLike = 0.0
    ) -> tuple[Self, Outturn]:
        deviates = rng.standard_normal(self.msy.shape[-1])
        return self.fished(deviates, np.inf, catch_t) if np.any(catch_t) else self.fished(deviates, f_fmsy)

    def fished(
        self, deviates: Floats | float, f_fmsy: ArrayLike, catch_t: ArrayLike | None = None
    ) -> tuple[Self, Outturn]:
        """A year later. Fishing stops at `f_fmsy` or at `catch_t`, whichever it meets first."""
        table, curve = self.table, self.curve
        f = np.minimum(np.multiply(f_fmsy, self.fmsy), HIGHEST_APICAL_F / table.selectivity.max(axis=-1))
        f = f if catch_t is None else self._f_for(np.asarray(catch_t), f)
        numbers = table.aged(self.numbers, f)
        parents, *since = (*self.past_ssb, table.ssb(self.numbers, f)) if self.first_age else (table.ssb(numbers, f),)
        median = curve.recruits(np.maximum(parents, FEWEST * self.bmsy)) * np.exp(-(curve.sd**2) / 2)
        if self.next_recruits is None:
            deviation = curve.rho * self.deviation + np.sqrt(1 - curve.rho**2) * curve.sd * deviates
        else:
            deviation = np.log(self.next_recruits / median)
        numbers[..., 0] = median * np.exp(deviation)
        later = replace(self, numbers=numbers, last_f=f, past_ssb=tuple(since), deviation=deviation, next_recruits=None)
        return later, Outturn(table.catch(self.numbers, f), f / self.fmsy)

    def _f_for(self, wanted: Floats, highest: Floats) -> Floats:
        """Secants from zero. Catch is concave in F, so they come up from below and never overshoot."""
        before, caught_before = np.zeros_like(highest), np.zeros_like(highest)
        f = np.minimum(highest, wanted / (self.numbers * self.table.selectivity * self.table.catch_weight).sum(axis=-1))
        for _ in range(MOST_ROUNDS):
            caught = self.table.catch(self.numbers, f)
            short = (caught < wanted * (1 - TOLERANCE)) & (f < highest) & (caught > caught_before)
            if not short.any():
                break
            step = (wanted - caught) * (f - before) / np.where(short, caught - caught_before, np.inf)
            before, caught_before, f = f, caught, np.minimum(f + step, highest)
        return f

    def scaled(self, factor: ArrayLike) -> Self:
        times = np.asarray(factor)
        b = self.curve.b * times if self.curve.name == "hockey_stick" else self.curve.b / times
        return replace(
            self,
            curve=replace(self.curve, b=b),
            numbers=self.numbers * times[..., None],
            past_ssb=tuple(ssb * times for ssb in self.past_ssb),
            bmsy=self.bmsy * times,
            msy=self.msy * times,
            next_recruits=None if self.next_recruits is None else self.next_recruits * times,
        )


def stochastic_msy(table: LifeTable, curve: Curve, first_age: int, rng: np.random.Generator) -> Equilibrium:
    """The highest mean catch after a long run, with the same recruitment at every F."""
    from scipy.optimize import minimize_scalar

    steady, deviates = curve.at_msy(table), rng.standard_normal((LONG_RUN, PATHS))
    f, ssb, catch = (np.full(PATHS, value) for value in steady)
    numbers = table.survivors(f) * curve.recruits(ssb)[:, None]
    start = AssessedAges(table, curve, numbers, f, (ssb,) * (first_age - 1), first_age, 0.0, f, ssb, catch)

    def long_run(f_fmsy: float) -> Equilibrium:
        stock, late = start, []
        for year in deviates:
            later, outturn = stock.fished(year, f_fmsy)
            late.append((stock.biomass.mean(), outturn.catch_t.mean()))
            stock = later
        return Equilibrium(steady.f * f_fmsy, *np.mean(late[-10:], axis=0))

    best = minimize_scalar(lambda x: -long_run(x).catch, bounds=(0.3, 1.5), options={"xatol": 2e-3})
    return long_run(best.x)
