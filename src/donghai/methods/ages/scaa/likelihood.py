"""The penalised likelihood and its gradient. Each `by_x` is the derivative of the objective by x."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from donghai.core.arrays import Floats
from donghai.methods.ages.scaa.dynamics import carry_back, project
from donghai.methods.ages.scaa.parameters import Layout
from donghai.methods.ages.scaa.specification import Specification

ADDED_CATCH, LEAST_SHARE, F_PENALTY = 1e-5, 1e-15, 1000
HALF_LOG_2PI = np.log(2 * np.pi) / 2


class State(NamedTuple):
    """The stock at one set of parameters. The first axis of three is the gear."""

    values: Floats
    curve_slopes: tuple[Floats, ...]
    selected: Floats  # level times selectivity
    effort: Floats  # the part of that which is retained: F at age, or q at age
    f: Floats
    z: Floats
    spawning: Floats  # what a fish at the start of the year adds to the spawning stock
    numbers: Floats
    spawners: Floats  # behind each year's recruits
    beta: float
    deviations: Floats
    present: Floats  # the share of the numbers that a gear meets
    totals: Floats
    shares: Floats


class Likelihood:
    def __init__(self, spec: Specification) -> None:
        self.spec, self.layout = spec, Layout(spec)

        def of_gears(name: str) -> np.ndarray:
            return np.array([getattr(gear, name) for gear in spec.gears])

        self.fisheries, self.curves, self.log_sd = of_gears("kills"), of_gears("curves"), of_gears("log_sd")
        self.all_year = np.array([gear.timing is None for gear in spec.gears])[:, None, None]
        self.timing = np.array([0 * spec.m + (0 if gear.timing is None else gear.timing) for gear in spec.gears])
        self.retained = np.array([0 * spec.m + gear.retained for gear in spec.gears])
        self.capped = np.array([gear.kills and gear.follows is None for gear in spec.gears])[:, None, None]
        self.total_units, self.at_age_units, at_age = map(of_gears, ("total_units", "at_age_units", "at_age"))
        self.seen, self.added = np.isfinite(of_gears("totals")), ADDED_CATCH * self.fisheries[:, None]
        self.log_totals = np.log(np.where(self.seen, of_gears("totals") + self.added, 1))
        self.weights = self.seen * of_gears("weight")[:, None]
        self.shares = _shares(at_age)
        self.sample_size = of_gears("sample_size") * (self.seen & (at_age.sum(axis=2) > 0))
        self.counts = self.sample_size[..., None] * self.shares
        pairs = zip(spec.gears, np.floor(self.counts + 0.5), strict=True)
        fish = np.nan_to_num([rounded if gear.sampled is None else gear.sampled for gear, rounded in pairs])
        self.multinomial_constants = (gammaln(fish + 1).sum(axis=2) - gammaln(self.sample_size + 1)) * (
            self.sample_size > 0
        )
        # S0 rests on the last year's biology.
        unfished = np.exp(self.log_survivors(spec.m[-1]) - spec.m_before_spawning[-1] * spec.m[-1])
        self.unfished_spawners = unfished @ spec.fecundity[-1]

    def state(self, values: Floats) -> State:
        spec, layout, (years, ages) = self.spec, self.layout, self.spec.m.shape
        curves, slopes = zip(
            *(curve.at_age(values[at], ages) for curve, at in zip(spec.curves, layout.curves, strict=True)), strict=True
        )
        selected = np.exp(values[layout.levels])[..., None] * np.array(curves)[self.curves]
        effort = selected * self.retained
        f = effort[self.fisheries].sum(axis=0)
        z = f + spec.m
        spawning = spec.fecundity * np.exp(-spec.f_before_spawning * f - spec.m_before_spawning * spec.m)
        h, deviations = values[layout.steepness], values[layout.deviations] - values[layout.deviations].mean()
        r0 = np.exp(values[layout.scale]) / (1 if spec.scale_is_recruits else self.unfished_spawners)
        alpha, beta = 4 * h * r0 / (5 * h - 1), r0 * self.unfished_spawners * (1 - h) / (5 * h - 1)
        numbers, spawners = np.zeros((years, ages)), np.zeros(years)
        numbers[0, 1:] = np.exp(values[layout.first_numbers])
        project(numbers, spawners, np.exp(-z), spawning, alpha * np.exp(deviations), beta, spec.plus_group)
        present = np.where(self.all_year, -np.expm1(-z) / z, np.exp(-self.timing * z))
        fish = effort * numbers * present
        totals, shares = (fish * self.total_units).sum(axis=2), _shares(fish * self.at_age_units)
        stock = (f, z, spawning, numbers, spawners, beta, deviations)
        return State(values, slopes, selected, effort, *stock, present, totals, shares)

    @np.errstate(all="ignore")
    def __call__(self, x: Floats) -> tuple[float, Floats]:
        parts, gradient = self.parts(self.state(self.layout.whole(x)))
        value = sum(parts.values())
        return value if np.isfinite(value) else np.inf, gradient[self.layout.estimated]

    def parts(self, state: State) -> tuple[dict[str, float], Floats]:
        """The objective's parts by name, and the gradient of their sum."""
        spec, layout, fisheries = self.spec, self.layout, self.fisheries
        totals = np.where(self.seen, state.totals + self.added, 1)
        misfit, by_log_total = _normal(np.log(totals) - self.log_totals, self.log_sd, self.weights)
        at_age = -(self.counts * np.log(np.maximum(state.shares, LEAST_SHARE))).sum(axis=2)
        if spec.constants:
            misfit += self.weights * (HALF_LOG_2PI + self.log_totals)
            at_age += self.multinomial_constants
        parts = defaultdict(float, catch=misfit[fisheries].sum(), index=misfit[~fisheries].sum())
        parts |= {"catch_at_age": at_age[fisheries].sum(), "index_at_age": at_age[~fisheries].sum()}

        fish, counts = state.effort * state.numbers * state.present, self.counts * (state.shares > LEAST_SHARE)
        by_log_fish = (by_log_total / totals)[..., None] * fish * self.total_units
        by_log_fish += counts.sum(axis=2, keepdims=True) * state.shares - counts
        by_numbers = by_log_fish.sum(axis=0) / state.numbers
        by_z = (by_log_fish * np.where(self.all_year, 1 / np.expm1(state.z) - 1 / state.z, -self.timing)).sum(axis=0)

        gradient, by_log_expected = np.zeros(len(state.values)), np.zeros(len(state.z))
        parts["recruits"] = self._recruits(state, gradient, by_log_expected)
        parts["penalties"] = self._penalties(state.values, gradient)
        if spec.first_numbers_near_equilibrium:
            parts["penalties"] += self._first_year(state, gradient, by_log_expected, by_z)
        by_log_spawning, crowding = np.zeros_like(by_z), state.beta / (state.beta + state.spawners)
        forward = (state.numbers, np.exp(-state.z), state.spawning, crowding / state.spawners, spec.plus_group)
        carry_back(by_numbers, by_z, by_log_spawning, by_log_expected, *forward)
        by_log_numbers, h = by_numbers * state.numbers, state.values[layout.steepness]
        gradient[layout.first_numbers] += by_log_numbers[0, 1:]
        gradient[layout.deviations] += by_log_numbers[:, 0] - by_log_numbers[:, 0].mean()
        gradient[layout.scale] += by_log_expected @ (1 - crowding)
        s0 = np.exp(state.values[layout.scale]) * (self.unfished_spawners if spec.scale_is_recruits else 1)
        by_h = 4 * s0 / (5 * h - 1) ** 2 / (state.beta + state.spawners) - 1 / (h * (5 * h - 1))
        gradient[layout.steepness] += by_log_expected @ by_h

        is_apical = np.arange(state.z.shape[1]) == state.selected.argmax(axis=2, keepdims=True)
        excess = np.maximum(state.selected - spec.highest_f, 0) * is_apical * self.capped
        parts["penalties"] += F_PENALTY * (excess**2).sum()
        by_effort = by_log_fish / np.maximum(state.effort, 1e-300)
        by_effort[fisheries] += by_z - spec.f_before_spawning * by_log_spawning
        by_selected = by_effort * self.retained + 2 * F_PENALTY * excess
        np.add.at(gradient, layout.levels, (by_selected * state.selected).sum(axis=2))
        by_selectivity = by_selected * np.exp(state.values[layout.levels])[..., None]
        for curve, (at, slopes) in enumerate(zip(layout.curves, state.curve_slopes, strict=True)):
            gradient[at] += by_selectivity[self.curves == curve].sum(axis=0) @ slopes
        return parts, gradient

    def _recruits(self, state: State, gradient: Floats, by_log_expected: Floats) -> float:
        spec, at = self.spec, self.layout.deviations
        weight = spec.recruit_deviations.weight * spec.recruit_deviations.estimated
        terms, slopes = _normal(state.deviations, spec.recruit_log_sd, weight)
        terms += weight * HALF_LOG_2PI * spec.constants
        if spec.expected_recruits_term:
            terms += weight * (np.log(state.numbers[:, 0]) - state.deviations)
            by_log_expected += weight
        # The deviations are these parameters less their mean. Nothing else sets that mean, so it is held at zero.
        total = state.values[at].sum()
        gradient[at] += slopes - slopes.mean() + total
        return terms.sum() + total**2 / 2

    def _penalties(self, values: Floats, gradient: Floats) -> float:
        layout, at, total = self.layout, self.layout.penalised, 0.0
        if len(at):
            logs = layout.logs[at]
            gaps = np.where(logs, values[at] - layout.given[at], np.log(np.abs(values[at] / layout.given[at])))
            terms, slopes = _normal(gaps, layout.log_sd[at], layout.weight[at])
            gradient[at] += slopes / np.where(logs, 1, values[at])
            total += terms.sum()
        for gear, levels in zip(self.spec.gears, layout.levels, strict=True):
            if gear.steps.weight:
                at = np.unique(levels)
                terms, slopes = _normal(np.diff(values[at]), gear.steps.log_sd, gear.steps.weight)
                gradient[at] -= np.diff(slopes, prepend=0, append=0)
                total += terms.sum()
        return total

    def _first_year(self, state: State, gradient: Floats, by_log_expected: Floats, by_z: Floats) -> float:
        """The penalty on first-year numbers that depart from equilibrium at that year's Z and expected recruits."""
        _, estimated, weight, log_sd = self.spec.first_numbers[0]
        steady = np.log(state.numbers[0, 0]) - state.deviations[0] + self.log_survivors(state.z[0])
        terms, slopes = _normal(np.log(state.numbers[0, 1:]) - steady[1:], log_sd, weight * estimated)
        gradient[self.layout.first_numbers] += slopes
        by_log_expected[0] -= slopes.sum()
        by_z[0, :-1] += np.cumsum(slopes[::-1])[::-1]
        by_z[0, -1] += self.spec.plus_group * slopes[-1] / np.expm1(state.z[0, -1])
        return terms.sum()

    def log_survivors(self, z: Floats) -> Floats:
        logs = z - np.cumsum(z)
        logs[-1] -= self.spec.plus_group * np.log(-np.expm1(-z[-1]))
        return logs


def _normal(gaps: Floats, sd: Floats | float, weight: Floats | float) -> tuple[Floats, Floats]:
    return weight * (np.log(sd) + (gaps / sd) ** 2 / 2), weight * gaps / sd**2


def _shares(at_age: Floats) -> Floats:
    return at_age / np.maximum(at_age.sum(axis=2, keepdims=True), 1e-300)
