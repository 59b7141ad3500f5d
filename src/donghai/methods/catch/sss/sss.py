"""Simple Stock Synthesis, in its Monte Carlo form (Cope 2013).

An age-structured stock with one fleet, Baranov's catch equation and Beverton-Holt recruitment without noise. Each draw
of M, steepness h and the final depletion S/S0 is given the unfished recruitment R0 that takes the stock there.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import Issue
from donghai.core.fit import Fit
from donghai.core.numerics.roots import peak, solve
from donghai.core.stock import StockData
from donghai.core.text import say
from donghai.methods.catch import reduction
from donghai.methods.catch.sss import MOST_AGES, STEEPNESS_BOUNDS
from donghai.methods.fit_settings import FitSettings
from donghai.populations import life
from donghai.populations.mortality import required_mortality

F_BOUNDS = (1e-9, 2.9)
FEMALE_SHARE = 0.5
PLUS_AGE_SHARE = 0.9  # of the oldest age
LENGTH_CV = 0.1
NEWTON_STEPS = 3  # two leave 1% of the catch where both M and F are high
B0_OVER_CATCH = (0.1, 1000)  # the search runs from this share of the largest catch to this multiple of the total
HIGHEST_M = 1.5  # beyond it few fish live through a yearly step
LEAST_VIABLE_SHARE = 0.5


class Schedules(NamedTuple):
    """By age, from 0 to the plus group."""

    spawning_output: Floats
    selectivity: Floats
    weight: Floats


class History(NamedTuple):
    """Draws by years."""

    depletion: Floats  # to the year after the catch
    f: Floats
    taken: np.ndarray  # whether every catch could be taken
    numbers: Floats  # draws by ages, in the year after the catch, for R0 = 1


@dataclass(frozen=True)
class Model:
    """Draws of the stock, for R0 = 1."""

    at_age: Schedules
    m: Floats
    h: Floats

    def __getitem__(self, draws: np.ndarray) -> "Model":
        return Model(self.at_age, self.m[draws], self.h[draws])

    def z(self, f: Floats) -> Floats:
        return self.m[:, None] + f[:, None] * self.at_age.selectivity

    @cached_property
    def unfished(self) -> Floats:
        return life.survivorship(self.z(np.zeros_like(self.m)))

    @cached_property
    def unfished_output(self) -> Floats:
        return self.unfished @ self.at_age.spawning_output

    def depletion(self, numbers: Floats) -> Floats:
        return numbers @ self.at_age.spawning_output / self.unfished_output

    def equilibrium(self, f: Floats) -> Floats:
        per_recruit = life.survivorship(self.z(f))
        return per_recruit * life.equilibrium_recruits(self.depletion(per_recruit), self.h)[:, None]

    def catch(self, numbers: Floats, f: Floats) -> Floats:
        return numbers * life.caught_share(f[:, None] * self.at_age.selectivity, self.z(f)) @ self.at_age.weight

    def equilibrium_at(self, depletion: Floats) -> Floats:
        """Numbers at age under the steady fishing that holds the stock at this depletion."""

        def excess(f: Floats, draws: Ints) -> Floats:
            some = self[draws]
            return depletion[draws] - some.depletion(some.equilibrium(f))

        return self.equilibrium(solve(excess, *F_BOUNDS, len(self.m)))

    def fmsy(self) -> Floats:
        return peak(lambda f: self.catch(self.equilibrium(f), f), np.full(len(self.m), F_BOUNDS[1]))

    def f_for(self, numbers: Floats, catch: Floats) -> Floats:
        """Solve Baranov's equation by Newton's method."""
        s = self.at_age.selectivity
        catchable = numbers * (s * self.at_age.weight)
        total = catchable.sum(axis=1) + 1e-300
        # The first guess is nearly exact where selectivity is knife-edged.
        mean_s = np.maximum(catchable @ s / total, 1e-9)
        harvest = np.minimum(catch, total) / total * mean_s * self.m / -np.expm1(-self.m)
        f = np.minimum(-np.log1p(-np.minimum(harvest, 0.9)) / mean_s, F_BOUNDS[1])
        for _ in range(NEWTON_STEPS):
            z = self.z(f)
            survival = np.exp(-z)
            alive = (1 - survival) / z  # on average over the year
            mean_biomass = np.einsum("da,da->d", catchable, alive)
            slope = mean_biomass + f * (catchable * (survival - alive) / z @ s)
            f = np.clip(f + (catch - f * mean_biomass) / (slope + 1e-300), 0, F_BOUNDS[1])
        return f

    def project(self, catch: Floats, r0: Floats, numbers: Floats) -> History:
        depletion, rates = [self.depletion(numbers)], []
        for tonnes in catch:
            rates.append(self.f_for(numbers, tonnes / r0))
            numbers = life.next_year(numbers, self.z(rates[-1]))
            depletion.append(self.depletion(numbers))
            numbers[:, 0] = life.beverton_holt(depletion[-1], self.h)
        f = np.transpose(rates)
        return History(np.transpose(depletion), f, f.max(axis=1) < F_BOUNDS[1], numbers)

    def solve_r0(self, catch: Floats, first: Floats, end: Floats) -> Floats:
        """The R0 that takes the stock from the numbers `first` to the depletion `end`, just after this catch."""
        b0_per_recruit = self.unfished @ (self.at_age.selectivity * self.at_age.weight)

        def excess(b0: Floats, draws: Ints) -> Floats:
            return self[draws].project(catch, b0 / b0_per_recruit[draws], first[draws]).depletion[:, -1] - end[draws]

        bounds = B0_OVER_CATCH[0] * catch.max(), B0_OVER_CATCH[1] * catch.sum()
        return solve(excess, *bounds, len(self.m)) / b0_per_recruit


def schedules(settings: FitSettings, m: float) -> tuple[Schedules, tuple[Issue, ...]]:
    """The given schedules, or those that growth and maturity imply. Fish of age 0 do not spawn."""
    chosen = settings.sss
    if given := chosen.at_age:
        return Schedules(
            np.array([0, *given.spawning_output[1:]]), np.array(given.selectivity), np.array(given.weight)
        ), ()

    biology = life.Biology.of(settings.life)
    oldest = PLUS_AGE_SHARE * settings.life.max_age if settings.life.max_age else life.plus_age(m)
    ages = np.arange(np.clip(np.ceil(oldest), 2, MOST_AGES) + 1)
    at_spawning, at_midyear = biology.length(ages), biology.length(ages + 0.5)
    mature = life.share_at_age(at_spawning, LENGTH_CV, biology.l50, biology.l95) * (ages > 0)
    selected = life.share_at_age(at_midyear, LENGTH_CV, *(chosen.selectivity_cm or (biology.l50, biology.l95)))
    issues = life.assumed(settings.life)
    if not chosen.selectivity_cm:
        issues += (Issue("info", say("SSS assumes that fish are first caught as they mature.")),)
    return Schedules(
        mature * biology.weight(at_spawning), selected / selected.max(), biology.weight(at_midyear)
    ), issues


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    catch, priors = reduction.catch_and_priors(data)
    chosen, mortality = settings.sss, required_mortality(settings)
    at_age, assumptions = schedules(settings, mortality.median)
    m = mortality.draw(rng, chosen.draws)
    model = Model(at_age, m, reduction.draw_beta(rng, len(m), chosen.steepness, chosen.steepness_sd, STEEPNESS_BOUNDS))
    start, end, depletion_note = reduction.draw_depletion(priors, chosen, rng, chosen.draws)

    final = reduction.depletion_position(catch, chosen.depletion_year or priors.end.year)
    first = model.equilibrium_at(start)
    r0 = model.solve_r0(catch.tonnes[:final], first, end)
    history = model.project(catch.tonnes, r0, first)
    on_target = reduction.reaches(history.depletion[:, 0], start) & reduction.reaches(history.depletion[:, final], end)
    viable = history.taken & on_target
    check = reduction.viable_check(int(viable.sum()), chosen.draws, LEAST_VIABLE_SHARE)

    model, r0, history = model[viable], r0[viable], History(*(part[viable] for part in history))
    fmsy = model.fmsy()
    at_msy = model.equilibrium(fmsy)
    fixed = {
        "msy": r0 * model.catch(at_msy, fmsy),
        "fmsy": fmsy,
        "ofl": r0 * model.catch(history.numbers, fmsy),
        "m": model.m,
        "steepness": model.h,
    }
    if not chosen.at_age:  # given schedules may count eggs
        fixed["ssb0"] = FEMALE_SHARE * r0 * model.unfished_output
    depletion = history.depletion[:, :-1]
    b_bmsy = depletion / model.depletion(at_msy)[:, None]
    estimates, trajectories = reduction.summaries(
        fixed, {"ssb_ssb0": depletion, "b_bmsy": b_bmsy, "f_fmsy": history.f / fmsy[:, None]}
    )
    issues = [*mortality.issues, *assumptions, *depletion_note, *reduction.high_mortality(mortality, "SSS", HIGHEST_M)]
    if (capped := np.mean(fmsy > 0.99 * F_BOUNDS[1])) > 0.1:
        message = say("In {share:.0%} of draws yield still rises at the highest F, so Fmsy means little.", share=capped)
        issues.append(Issue("warning", message))
    return Fit(estimates, catch.years, trajectories, checks=(check,), issues=tuple(issues))


def axes(data: StockData, settings: FitSettings) -> dict[str, list[Any]]:
    return reduction.depletion_axis("sss", data, settings.sss) | reduction.mortality_axis(settings)
