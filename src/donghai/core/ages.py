"""What is known of a stock by age. Every array runs over the stock's years, or years by ages, and NaN is not known."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from donghai.core.arrays import Floats, Ints
from donghai.core.text import say

UNKNOWN_UNITS = say(
    "The data at age state no units, so biomass, catch and advice are tonnes only if numbers are thousands and weights "
    "kg. Set `numbers_unit` and `weight_unit` under `ages`."
)
# `mature` is the mature biomass at the survey's time of year; `ssb` is that at spawning.
Measure = Literal["numbers", "biomass", "mature", "ssb"]


@dataclass(frozen=True)
class Fleet:
    """What one fishery caught or discarded, or what one survey saw."""

    name: str
    first_age: int
    last_age: int
    numbers: Floats  # at age; a zero was observed
    weight: Floats  # of a fish, at age
    total: Floats  # by year, where the input gives one: a fishery's catch in weight, or a survey's index
    cv: Floats  # of that total
    sample_size: Floats  # effective, of the year's ages
    plus_group: bool = False  # its last age holds all older fish too
    timing: float | None = None  # of a survey, as a share of the year; None is the mean over the year
    measure: Measure = "biomass"  # what the total measures
    shares_by_weight: bool = False  # its ages were given as shares of weight
    landings: Floats | None = None  # by year, in weight, of a fishery whose numbers include discards
    released: Floats | None = None  # of discards: the share of the fish caught at each age that is thrown back
    release_mortality: float = 1.0
    sampled: Floats | None = None  # at age: the effective sample in whole fish, for the multinomial's constant

    @property
    def has_ages(self) -> bool:
        return bool((self.numbers > 0).any())

    @property
    def observed(self) -> NDArray[np.bool_]:
        """By year."""
        return np.isfinite(self.numbers).any(axis=1) | np.isfinite(self.total)

    @property
    def products(self) -> Floats:
        """The sum of numbers times weights, by year."""
        known = np.isfinite(self.numbers).any(axis=1) & ~((self.numbers > 0) & np.isnan(self.weight)).any(axis=1)
        return np.where(known, np.nansum(self.numbers * self.weight, axis=1), np.nan)

    @property
    def catch(self) -> Floats:
        """Of a fishery, in weight: as given, or else the sum of products."""
        return np.where(np.isnan(self.total), self.products, self.total)


@dataclass(frozen=True)
class Ages:
    """Numbers are thousands and weights kg, so that biomass is tonnes; unless `units_known`, that is only assumed."""

    years: Ints  # consecutive; the last may have surveys but no catch
    ages: Ints  # consecutive
    fisheries: tuple[Fleet, ...]
    surveys: tuple[Fleet, ...]
    weight: Floats  # in the stock, at the start of the year
    spawning_weight: Floats
    maturity: Floats
    m: Floats
    f_before_spawning: Floats  # shares of the year's mortality
    m_before_spawning: Floats
    discards: tuple[Fleet, ...] = ()  # dead, and not in the numbers of the fishery whose name they bear
    plus_group: bool = True
    units_known: bool = True
    options_from: str = ""  # the format of an input that also held a model's options

    @property
    def catch_numbers(self) -> Floats:
        """All the fish that fishing killed. It is not known in a year in which some fleet's catch was not aged."""
        fleets = (*self.fisheries, *self.discards)
        numbers = np.array([fleet.numbers for fleet in fleets])
        unaged = np.any([(fleet.total > 0) & ~(fleet.numbers > 0).any(axis=1) for fleet in fleets], axis=0)
        return np.where(np.isnan(numbers).all(axis=0) | unaged[:, None], np.nan, np.nansum(numbers, axis=0))

    @property
    def catch_weight(self) -> Floats:
        """Of a fish in the whole catch. Where none was caught, that in the first fishery or else in the stock."""
        fleets = (*self.fisheries, *self.discards)
        mass = np.nansum([fleet.numbers * fleet.weight for fleet in fleets], axis=0)
        otherwise = np.where(self.fisheries[0].weight > 0, self.fisheries[0].weight, self.weight)
        return np.divide(mass, self.catch_numbers, out=otherwise, where=(mass > 0) & (self.catch_numbers > 0))

    @property
    def catch(self) -> Floats:
        """Of all fleets, in weight, by year."""
        catches = np.array([fleet.catch for fleet in (*self.fisheries, *self.discards)])
        return np.where(np.isnan(catches).all(axis=0), np.nan, np.nansum(catches, axis=0))

    @property
    def catch_years(self) -> Ints:
        return self.years[np.any([fleet.observed for fleet in self.fisheries], axis=0)]

    def covered(self, fleet: Fleet) -> NDArray[np.bool_]:
        """Which of the stock's ages a fleet sees."""
        return (self.ages >= fleet.first_age) & ((self.ages <= fleet.last_age) | fleet.plus_group)

    def within(self, first: int, last: int) -> Self:
        """In these calendar years, less the surveys that have none of them."""
        keep = (self.years >= first) & (self.years <= last)
        fleets = {role: [_cut(fleet, keep) for fleet in getattr(self, role)] for role in ROLES}
        fleets["surveys"] = [survey for survey in fleets["surveys"] if survey.observed.any()]
        return _cut(self, keep, **{role: tuple(chosen) for role, chosen in fleets.items()})

    def until(self, last: int, ends: Mapping[str, int]) -> Self:
        """Up to a year, and each named fleet only up to its own."""

        def ended(fleet: Fleet) -> Fleet:
            later = self.years > ends.get(fleet.name, last)
            numbers, total = np.where(later[:, None], np.nan, fleet.numbers), np.where(later, np.nan, fleet.total)
            return replace(fleet, numbers=numbers, total=total)

        fleets: dict[str, Any] = {role: tuple(map(ended, getattr(self, role))) for role in ROLES}
        return replace(self, **fleets).within(0, last)


ROLES = ("fisheries", "discards", "surveys")
Yearly = TypeVar("Yearly", bound=Fleet | Ages)


def arrays_of(holder: Fleet | Ages) -> dict[str, Floats]:
    """Its values by year, or by year and age."""
    return {name: one for name, one in vars(holder).items() if isinstance(one, np.ndarray) and name != "ages"}


def _cut(holder: Yearly, keep: NDArray[np.bool_], **more: object) -> Yearly:
    return replace(holder, **{name: values[keep] for name, values in arrays_of(holder).items()} | more)  # type: ignore


def new_fleet(name: str, first_age: int, last_age: int, shape: tuple[int, ...], **known: object) -> Fleet:
    """A fleet of which nothing is known but this. `shape` is the stock's years by ages."""
    blank = {field: np.full(shape, np.nan) for field in ("numbers", "weight")}
    blank |= {field: np.full(shape[0], np.nan) for field in ("total", "cv", "sample_size")}
    return Fleet(name, int(first_age), int(last_age), **blank | known)  # type: ignore[arg-type]
