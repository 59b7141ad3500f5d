"""A `Population` of numbers at age, in yearly or monthly steps, with Beverton-Holt recruitment."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats
from donghai.core.population import Basis, Outturn
from donghai.populations import cohorts, life
from donghai.populations.seasons import MONTHS

HIGHEST_F = 5.0
LENGTH_CV = 0.1
GROWN = 3.0  # K times the age by which growth is 95% done; older fish are alike


class PerRecruit(NamedTuple):
    """In equilibrium, at each F."""

    numbers: Floats  # by ages on the last axis, at the start of the year
    spawners: Floats
    catch: Floats


@dataclass(frozen=True)
class Schedule:
    """A fish's life. The first four are steps of the year by ages, and the last age is a plus group."""

    m: Floats  # per year
    selectivity: Floats
    weight: Floats
    length: Floats
    effort: Floats  # each step's share of the year's fishing
    spawning_weight: Floats  # by age
    spawning_time: float  # the part of the year's mortality that comes before spawning
    surveyed_weight: Floats  # by age, at the start of the year
    least_measured: float = 0.0  # Lc: shorter fish do not count in the mean length
    first_month: int = 0  # of its year, where January is 0

    @classmethod
    def monthly(cls, biology: life.Biology, m: float, l50: float, effort: Floats, first_month: int) -> Self:
        """Fish hatch as its year begins, and spawn as it ends. Half are caught at `l50`. `effort` is from January."""
        ages = np.arange(max(min(life.plus_age(m), np.ceil(GROWN / biology.k)), 2) + 1)
        length = biology.length(ages + (np.arange(MONTHS)[:, None] + 0.5) / MONTHS)
        caught = np.array([life.share_at_age(month, LENGTH_CV, l50, life.L95_OVER_L50 * l50) for month in length])
        weight, last_length = biology.weight(length), biology.length(ages + 1)
        mature = biology.weight(last_length) * life.share_at_age(last_length, LENGTH_CV, biology.l50, biology.l95)
        rates = np.full(length.shape, m), caught, weight, length, np.roll(effort, -first_month)
        return cls(*rates, mature, 1.0, weight[0] * caught[0], l50, first_month)

    @cached_property
    def rates(self) -> Floats:
        measured = np.where(self.length >= self.least_measured, self.length, 0.0)
        return np.array([self.m / len(self.effort), self.effort[:, None] * self.selectivity, self.weight, measured])

    def per_recruit(self, f: ArrayLike) -> PerRecruit:
        fishing = np.multiply.outer(f, self.rates[cohorts.FISHING])
        z = self.rates[cohorts.M] + fishing
        numbers = life.survivorship(z.sum(axis=-2))
        alive = numbers[..., None, :] * np.exp(z - np.cumsum(z, axis=-2))
        spawners = (numbers * np.exp(-self.spawning_time * z.sum(axis=-2)) * self.spawning_weight).sum(axis=-1)
        return PerRecruit(numbers, spawners, (alive * life.caught_share(fishing, z) * self.weight).sum(axis=(-2, -1)))


@dataclass(frozen=True)
class AgeStructured:
    """Its biomass is that of the spawners of the latest spawning, and its F is instantaneous."""

    schedule: Schedule
    numbers: Floats  # ages by draws
    biomass: Floats
    most_recruits: Floats  # recruits are most_recruits × S / (half_saturation + S)
    half_saturation: Floats
    fmsy: Floats
    bmsy: Floats
    msy: Floats
    recruitment_sd: float = 0.0  # of a lognormal error with a mean of 1
    mean_length: Floats | None = None  # in the catch of the year before; NaN if there was none
    last_f: Floats | None = None
    basis = Basis("spawning", "instantaneous")

    @property
    def surveyed(self) -> Floats:
        return np.einsum("a,ad->d", self.schedule.surveyed_weight, self.numbers)

    def step(
        self, rng: np.random.Generator, *, catch_t: ArrayLike = 0.0, f_fmsy: ArrayLike = 0.0
    ) -> tuple[Self, Outturn]:
        deviates = rng.standard_normal(len(self.msy))
        return self.fished(deviates, np.inf, catch_t) if np.any(catch_t) else self.fished(deviates, f_fmsy)

    def fished(self, deviates: Floats, f_fmsy: ArrayLike, catch_t: ArrayLike | None = None) -> tuple[Self, Outturn]:
        """A year later. Fishing stops at `f_fmsy` or at `catch_t`, whichever it meets first."""
        schedule, f = self.schedule, np.minimum(np.multiply(f_fmsy, self.fmsy), HIGHEST_F)
        if catch_t is not None:
            guess = self.fmsy if self.last_f is None else np.maximum(self.last_f, self.fmsy / 100)
            f = cohorts.f_for_catch(self.numbers, schedule.rates, np.full(len(f), catch_t, float), f, guess)
        numbers, sums = cohorts.fish(self.numbers, schedule.rates, f, schedule.spawning_weight, schedule.spawning_time)
        catch, spawners, mean_length = sums[0], sums[1], sums[2]
        cohorts.recruit(numbers, spawners, self.most_recruits, self.half_saturation, deviates, self.recruitment_sd)
        later = replace(self, numbers=numbers, biomass=spawners, mean_length=mean_length, last_f=f)
        return later, Outturn(catch, f / self.fmsy)

    def scaled(self, factor: ArrayLike) -> Self:
        masses = ("numbers", "biomass", "most_recruits", "half_saturation", "bmsy", "msy")
        return replace(self, **{name: getattr(self, name) * factor for name in masses})

    def in_months(self, effort: Floats) -> Self:
        """The same stock, with its fishing shared anew among the months from January. Its reference points stay."""
        return replace(self, schedule=replace(self.schedule, effort=np.roll(effort, -self.schedule.first_month)))

    def as_if_fished_at(self, f_fmsy: Floats, b_bmsy: Floats | None = None) -> Self:
        """With the ages that long fishing at this F leaves, and with its spawners too unless they are given."""
        each = self.schedule.per_recruit(f_fmsy * self.fmsy)
        settled = np.maximum(self.most_recruits * each.spawners - self.half_saturation, 0)
        spawners = settled if b_bmsy is None else b_bmsy * self.bmsy
        numbers = np.ascontiguousarray(each.numbers.T * spawners / each.spawners)
        numbers[0] = self.most_recruits * spawners / (self.half_saturation + spawners)
        return replace(self, numbers=numbers, biomass=spawners)


def at_msy(schedule: Schedule, fmsy: Floats, recruitment_sd: float = 0.0) -> tuple[AgeStructured, Floats]:
    """Stocks of one recruit at MSY, with the recruitment curve that makes each F their Fmsy; and its steepness.

    Yield is y (a - b / s), with y and s the catch and spawners of a recruit. That its slope is zero gives b / a.
    The steepness is NaN where no curve does so.
    """
    at, below, above = (schedule.per_recruit(fmsy * factor) for factor in (1, 1 - 1e-5, 1 + 1e-5))
    b_over_a = (above.catch - below.catch) / (above.catch / above.spawners - below.catch / below.spawners)
    most_recruits = 1 / (1 - b_over_a / at.spawners)
    compensation = schedule.per_recruit(0.0).spawners / b_over_a
    possible = (above.catch > below.catch) & (b_over_a > 0) & (b_over_a < at.spawners)
    curve = most_recruits, most_recruits * b_over_a
    numbers = np.ascontiguousarray(at.numbers.T)
    stock = AgeStructured(schedule, numbers, at.spawners, *curve, fmsy, at.spawners, at.catch, recruitment_sd)
    return stock, np.where(possible, compensation / (4 + compensation), np.nan)
