"""An age-structured operating model: one fleet, yearly steps, Beverton-Holt recruitment with lognormal noise."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.numerics.roots import bisect
from donghai.populations import life

HIGHEST_F = 3.0


@dataclass(frozen=True)
class AgeModel:
    """A stock and its fishery. Selectivity is logistic in length; unfished recruitment is one fish."""

    biology: life.Biology
    m: float
    sl50: float
    sl95: float
    steepness: float = 0.8
    recruitment_sd: float = 0.0
    length_cv: float = 0.1

    @cached_property
    def ages(self) -> Floats:
        return np.arange(life.plus_age(self.m) + 1.0)

    @cached_property
    def length(self) -> Floats:
        return self.biology.length(self.ages)

    @cached_property
    def weight(self) -> Floats:
        return self.biology.weight(self.length)

    @cached_property
    def spawning_weight(self) -> Floats:
        return self.weight * life.share_at_age(self.length, self.length_cv, self.biology.l50, self.biology.l95)

    @cached_property
    def selectivity(self) -> Floats:
        return life.share_at_age(self.length, self.length_cv, self.sl50, self.sl95)

    @cached_property
    def unfished(self) -> Floats:
        return life.survivorship(np.full(len(self.ages), self.m))

    def z(self, f: float) -> Floats:
        return self.m + f * self.selectivity

    def spawning_depletion(self, numbers: Floats) -> Floats:
        return numbers @ self.spawning_weight / (self.unfished @ self.spawning_weight)

    def depletion(self, numbers: Floats) -> Floats:
        """B/B0 of the fish that the gear can catch."""
        catchable = self.weight * self.selectivity
        return numbers @ catchable / (self.unfished @ catchable)

    def spr(self, f: float) -> float:
        return float(self.spawning_depletion(life.survivorship(self.z(f))))

    def equilibrium(self, f: float) -> Floats:
        return life.survivorship(self.z(f)) * life.equilibrium_recruits(self.spr(f), self.steepness)

    def catch(self, numbers: Floats, f: float) -> float:
        return float(numbers * life.caught_share(f * self.selectivity, self.z(f)) @ self.weight)

    def step(self, numbers: Floats, f: float, deviation: float) -> Floats:
        """Next year's numbers. Its recruits come from the spawners at its start."""
        older = life.next_year(numbers, self.z(f))
        expected = life.beverton_holt(self.spawning_depletion(older), self.steepness)
        older[0] = expected * np.exp(deviation - self.recruitment_sd**2 / 2)
        return older


@dataclass(frozen=True)
class AgeTruth:
    """The truth of a simulation."""

    model: AgeModel
    f: Floats  # by year, on fully selected fish
    numbers: Floats  # years by ages, at the start of the year

    @property
    def catch(self) -> Floats:
        """In grams for each unfished recruit."""
        return np.array([self.model.catch(numbers, f) for numbers, f in zip(self.numbers, self.f, strict=True)])


def fish_down_to(model: AgeModel, depletion: Floats, rng: np.random.Generator) -> AgeTruth:
    """Fish so that catchable B/B0 follows `depletion`, as nearly as F from 0 to `HIGHEST_F` allows."""
    rates = [_f_for(depletion[0], lambda f: model.depletion(model.equilibrium(f)))]
    numbers = [model.equilibrium(rates[0])]
    for target in depletion[1:]:
        rates.append(_f_for(target, lambda f: model.depletion(model.step(numbers[-1], f, 0.0))))
        numbers.append(model.step(numbers[-1], rates[-1], rng.normal(0, model.recruitment_sd)))
    return AgeTruth(model, np.array([*rates[1:], rates[-1]]), np.array(numbers))


def _f_for(target: float, depletion_at: Callable[[float], Floats]) -> float:
    return float(bisect(lambda f: target - depletion_at(float(f)), 0, HIGHEST_F, halvings=24))
