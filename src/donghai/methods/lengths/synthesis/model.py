"""The population that some parameters give, and what each gear should see of it.

Every step takes many trials at once, on the axis before the stages. Years come before that.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.methods.lengths.synthesis.observations import FISHERY, Gear, Shares, Totals
from donghai.methods.lengths.synthesis.structure import Stages, Structure, Values
from donghai.populations.life import Biology, logistic, share_alive
from donghai.populations.per_recruit import LifeTable
from donghai.populations.recruitment import Curve
from donghai.populations.sizes import SizeTable

LEAST_START = 0.01  # of unfished SSB: the stock nears this smoothly, where the first F would have wiped it out


class Constants(NamedTuple):
    """All of the model that no parameter changes."""

    structure: Structure
    biology: Biology
    kept_by_dome: Floats  # by length class


def of_gear(parameter: str, gear: str) -> str:
    return f"{parameter}:{gear}" if gear else parameter


@dataclass(frozen=True)
class Fish:
    """A fish's life, under one set of parameters or many. Weights are kg, numbers thousands and biomass tonnes."""

    constants: Constants
    values: Values

    @cached_property
    def stages(self) -> Stages:
        return self.constants.structure.stages(self.values)

    @cached_property
    def at_length(self) -> dict[str, Floats]:
        """What a fish counts for, under each measure."""
        length, biology = self.constants.structure.middles, self.constants.biology
        weight = biology.weight(length) / 1000
        mature = weight * logistic(length, biology.l50, biology.l95)
        return {"numbers": np.ones_like(length), "biomass": weight, "mature": mature}

    def selectivity(self, curve: str | None) -> Floats:
        length = self.constants.structure.middles
        if curve is None:
            return np.ones_like(length)
        half, width = (self.values[of_gear(name, curve)][..., None] for name in ("sl50", "sl_width"))
        return logistic(length, half, half + width) * (self.constants.kept_by_dome if curve == FISHERY else 1)

    def selected(self, curve: str | None, measure: str) -> Floats:
        """What a fish of each stage adds to a gear's total."""
        return (self.stages.in_year @ (self.selectivity(curve) * self.at_length[measure])[..., None])[..., 0]

    @cached_property
    def table(self) -> LifeTable:
        """Its F is that of a fully selected length. The year's young do not spawn."""
        selectivity = self.selected(FISHERY, "numbers")
        catch_weight = self.selected(FISHERY, "biomass") / np.maximum(selectivity, 1e-300)
        weight, mature = (self.stages.at_start @ self.at_length[name] for name in ("biomass", "mature"))
        mature[..., 0] = 0
        m = self.values["m"][..., None] + np.zeros_like(selectivity)
        parts = m, selectivity, weight, catch_weight, mature * self.constants.structure.spawning_share
        growth = self.stages.growth
        return LifeTable(*parts) if growth is None else SizeTable(*parts, growth=growth)

    @cached_property
    def curve(self) -> Curve:
        """Beverton-Holt. `steepness` is kept as (5h - 1)/(1 - h), which may be any positive number."""
        gain = self.values["steepness"]
        return Curve("beverton_holt", (1 + gain) / self.table.spawners(0.0), gain / self.values["ssb0"])

    def history(self, f: Floats, deviations: Floats) -> "History":
        """From equilibrium at the initial F. Deviations begin some years early, for the first year's fish."""
        table, curve, first_f, ssb0 = self.table, self.curve, self.values["initial_f"], self.values["ssb0"]
        alive = table.survivors(first_f)
        spawners, recruits = table.ssb(alive, first_f), curve.recruits(ssb0)
        if self.constants.structure.starts_on_curve:
            depletion = (curve.a * spawners - 1) / curve.b / ssb0
            recruits = LEAST_START * (np.logaddexp(0, depletion / LEAST_START) + 1e-6) * ssb0 / spawners
        steady = alive * recruits[..., None]
        numbers, years, factors = steady + np.zeros_like(f[0])[..., None], [], np.exp(deviations)
        for factor in factors[: -len(f)]:
            numbers[..., 0] = recruits * factor
            numbers = table.aged(numbers, first_f)
        for year_f, factor in zip(f, factors[-len(f) :], strict=True):
            numbers[..., 0] = curve.recruits((numbers * table.mature_weight).sum(axis=-1)) * factor
            years.append(numbers)
            numbers = table.aged(numbers, year_f)
        return History(self, np.array(years), f, table.catch(steady, first_f))


@dataclass(frozen=True)
class History:
    fish: Fish
    numbers: Floats  # at the start of each year
    f: Floats
    initial_catch: Floats

    @property
    def ssb(self) -> Floats:
        return (self.numbers * self.fish.table.mature_weight).sum(axis=-1)

    @property
    def catch(self) -> Floats:
        return self.fish.table.catch(self.numbers, self.f)

    def _met(self, gear: Gear, at: Ints) -> Floats:
        """The numbers in the sea when the gear fishes."""
        table, ages = self.fish.table, self.fish.constants.structure.ages
        z = table.m + table.fishing(self.f[at])
        numbers = self.numbers[at] * share_alive(z, gear.timing)
        return (
            numbers * ((ages >= gear.ages[0]) & (ages <= gear.ages[1])) if gear.ages and ages is not None else numbers
        )

    def totals(self, series: Totals, at: Ints) -> Floats:
        """Before catchability."""
        if series.measure == "ssb":
            return (self._met(replace(series.gear, timing=0), at) * self.fish.table.mature_weight).sum(axis=-1)
        return (self._met(series.gear, at) * self.fish.selected(series.gear.selectivity, series.measure)).sum(axis=-1)

    def shares(self, sample: Shares) -> Floats:
        met, curve, key = self._met(sample.gear, sample.at), sample.gear.selectivity, self.fish.stages.in_year
        if sample.by_age:
            seen = met * self.fish.selected(curve, "numbers")
        else:
            seen = (met @ key if key.ndim == 2 else (met[..., None, :] @ key)[..., 0, :]) * self.fish.selectivity(curve)
        pooled = seen @ sample.pooling + 1e-300
        return pooled / pooled.sum(axis=-1, keepdims=True)
