"""LIME's joint likelihood, with its exact gradient and Hessian in the random effects.

The random effects here are ρ = ln(R/R0) and not the deviations ε. The change has a unit Jacobian, so the Laplace
approximation is the same; but numbers at age become linear in R, and each derivative is a sum of cohorts' shares.
Every array has a leading axis of parameter vectors, so that all the differences of a gradient take one pass.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import digamma, gammaln

from donghai.core.arrays import Floats, Ints
from donghai.core.numerics import modes
from donghai.methods.lengths.lime import LimeSettings
from donghai.populations import life

RECRUITMENT_SD, RECRUITMENT_SD_LOG_SD = 0.737, 0.3
LOWEST_F, HIGHEST_F = 1e-4, 10.0
HALF_LN_2PI = np.log(2 * np.pi) / 2


class Series(NamedTuple):
    """Catch or an index: lognormal around the model's value times a scale, R0 or q."""

    at: Ints  # positions among the model's years
    log_values: Floats
    log_sd: Floats
    is_catch: bool


class Cohorts(NamedTuple):
    """What each cohort adds, for each recruit, to the things that the likelihood needs. Cohorts are the last axis."""

    theta: Floats
    cells: Floats  # fish caught in each class and year that has any
    caught: Floats  # fish caught, by year
    spawners: Floats  # S/S0, by year
    series: list[Floats]


class Joint(NamedTuple):
    value: Floats
    gradient: Floats
    hessian: Floats
    lengths: Floats  # the lengths' part of the value


@dataclass(frozen=True)
class Model:
    """θ is F in each year, then the logs of σ_R, S50, S95 - S50, the Dirichlet's θ, and each series' scale."""

    biology: life.Biology
    m: float
    edges: Floats
    counts: Floats  # every year by classes; empty in years with no sample
    options: LimeSettings
    series: tuple[Series, ...] = ()

    @cached_property
    def years(self) -> int:
        return len(self.counts)

    @cached_property
    def bounds(self) -> modes.Bounds:
        linf, scales = self.biology.linf, np.full(len(self.series), np.inf)
        # The likelihood is flat for a selectivity steeper than one class, and for a θ that is as good as multinomial.
        steepest = min(self.edges[1] - self.edges[0], linf / 10)
        lower = np.r_[np.full(self.years, LOWEST_F), np.log([0.05, 0.02 * linf, steepest, 1e-9]), -scales]
        return modes.Bounds(lower, np.r_[np.full(self.years, HIGHEST_F), np.log([2, linf, linf, 10]), scales])

    @cached_property
    def _length(self) -> Floats:
        return self.biology.length(np.arange(life.plus_age(self.m) + 1.0))

    @cached_property
    def _key(self) -> Floats:
        return life.length_key(self._length, self.options.length_cv, self.edges) + 1e-14

    @cached_property
    def _weight(self) -> Floats:
        return self.biology.weight(self._length)

    @cached_property
    def _spawning_weight(self) -> Floats:
        return self._weight * life.share_at_age(
            self._length, self.options.length_cv, self.biology.l50, self.biology.l95
        )

    @cached_property
    def unfished_spawners(self) -> float:
        return float(life.survivorship(np.full(len(self._length), self.m)) @ self._spawning_weight)

    @cached_property
    def _occupied(self) -> tuple[Ints, ...]:
        return np.nonzero(self.counts)

    def selectivity(self, theta: Floats) -> Floats:
        s50, spread = np.exp(theta[:, self.years + 1 : self.years + 3].T[:, :, None])
        return life.logistic((self.edges[:-1] + self.edges[1:]) / 2, s50, s50 + spread) @ self._key.T

    def spr(self, f: Floats, selectivity: Floats) -> Floats:
        alive = life.survivorship(self.m + f[:, :, None] * selectivity[:, None])
        return alive @ self._spawning_weight / self.unfished_spawners

    def _numbers(self, z: Floats) -> Floats:
        """Years by cohorts by ages, for each recruit. The first cohort stands for the first year's equilibrium."""
        numbers = np.zeros((len(z), self.years, self.years, z.shape[2]))
        numbers[:, 0, 0] = life.survivorship(z[:, 0])
        for t in range(1, self.years):
            numbers[:, t, :t] = life.next_year(numbers[:, t - 1, :t], z[:, t - 1, None])
            numbers[:, t, t, 0] = 1
        return numbers

    def cohorts(self, theta: Floats) -> Cohorts:
        selectivity = self.selectivity(theta)
        f = theta[:, : self.years, None] * selectivity[:, None]
        numbers = self._numbers(self.m + f)
        year, length_class = self._occupied
        keyed = (selectivity[:, :, None] * self._key).mT
        cells = [keyed[:, length_class[year == t]] @ numbers[:, t].mT for t in np.unique(year)]
        catch_weight = life.caught_share(f, self.m + f) * self._weight
        return Cohorts(
            theta,
            np.concatenate(cells, axis=1),
            (numbers @ selectivity[:, None, :, None])[..., 0],
            numbers @ self._spawning_weight / self.unfished_spawners,
            [
                ((numbers @ catch_weight[..., None])[..., 0] if series.is_catch else numbers @ self._weight)[
                    :, series.at
                ]
                for series in self.series
            ],
        )

    def numbers(self, theta: Floats, rho: Floats) -> Floats:
        """Years by ages, for each unfished recruit."""
        z = self.m + theta[:, : self.years, None] * self.selectivity(theta)[:, None]
        numbers = [life.survivorship(z[:, 0]) * np.exp(rho[:, :1])]
        for t in range(1, self.years):
            numbers.append(life.next_year(numbers[-1], z[:, t - 1]))
            numbers[-1][:, 0] = np.exp(rho[:, t])
        return np.stack(numbers, axis=1)

    def depletion(self, theta: Floats, rho: Floats) -> Floats:
        return self.numbers(theta, rho) @ self._spawning_weight / self.unfished_spawners

    def expected_lengths(self, theta: Floats, rho: Floats) -> Floats:
        return self.numbers(theta, rho) * self.selectivity(theta)[:, None] @ self._key

    def joint(self, cohorts: Cohorts, rho: Floats) -> Joint:
        """Minus the joint log-likelihood, with all its constants."""
        theta, recruits = cohorts.theta, np.exp(rho)[:, None]
        log_sd = theta[:, self.years]
        lengths = self._lengths(cohorts, recruits)
        parts = [lengths, self._recruitment(cohorts, rho)]
        for i, (series, by_cohort) in enumerate(zip(self.series, cohorts.series, strict=True)):
            total, shares = _shares(by_cohort, recruits)
            residual = np.log(total) + theta[:, self.years + 4 + i, None] - series.log_values
            value, slope, bend = _normal(residual, series.log_sd)
            parts.append((value, _sum(slope, shares), _outer(bend, shares) + _log_curvature(slope, shares)))
        value, gradient, hessian = (np.sum(terms, axis=0) for terms in zip(*parts, strict=True))
        value += _normal(np.diff(theta[:, : self.years]), self.options.f_sd)[0]
        value += _normal(log_sd[:, None] - np.log(RECRUITMENT_SD), RECRUITMENT_SD_LOG_SD)[0] + log_sd
        return Joint(value, gradient, hessian, lengths[0])

    def _lengths(self, cohorts: Cohorts, recruits: Floats) -> tuple[Floats, Floats, Floats]:
        """The Dirichlet-multinomial. Empty classes add nothing to it."""
        year, x, sizes = self._occupied[0], self.counts[self._occupied], self.counts.sum(axis=1)
        n, precision = sizes[sizes > 0], np.exp(cohorts.theta[:, self.years + 3, None])
        cells, in_cell = _shares(cohorts.cells, recruits)
        caught, in_year = _shares(cohorts.caught, recruits)
        alpha = precision * sizes[year] * cells / caught[:, year]
        value = gammaln(x + 1).sum() - (gammaln(x + alpha) - gammaln(alpha)).sum(axis=1)
        value -= (gammaln(n + 1) + gammaln(precision * n) - gammaln(n + precision * n)).sum(axis=1)
        slope = -alpha * (digamma(x + alpha) - digamma(alpha))
        bend = slope - alpha**2 * (_trigamma(x + alpha) - _trigamma(alpha))
        change, by_year = in_cell - in_year[:, year], slope @ (year[:, None] == np.arange(self.years))
        hessian = _outer(bend, change) + _log_curvature(slope, in_cell) - _log_curvature(by_year, in_year)
        return value, _sum(slope, change), hessian

    def _recruitment(self, cohorts: Cohorts, rho: Floats) -> tuple[Floats, Floats, Floats]:
        """Lognormal around Beverton and Holt's curve at last year's spawners; in the first year, around R0."""
        h, sd = self.options.steepness, np.exp(cohorts.theta[:, self.years, None])
        spawners, shares = _shares(np.roll(cohorts.spawners, 1, axis=1), np.exp(rho)[:, None])
        later = np.arange(self.years) > 0
        elasticity = later * (1 - h) / (1 - h + spawners * (5 * h - 1))
        value, slope, bend = _normal(rho - later * np.log(life.beverton_holt(spawners, h)) + sd**2 / 2, sd)
        change = np.eye(self.years) - elasticity[:, :, None] * shares
        hessian = _outer(bend, change) + _outer(slope * elasticity * (1 - elasticity), shares)
        return value, _sum(slope, change), hessian - _log_curvature(slope * elasticity, shares)


def _shares(by_cohort: Floats, recruits: Floats) -> tuple[Floats, Floats]:
    """Sums over cohorts, and each cohort's share: the derivative of the sum's log by that cohort's ρ."""
    parts = by_cohort * recruits
    total = parts.sum(axis=2) + 1e-300
    return total, parts / total[:, :, None]


def _sum(weights: Floats, rows: Floats) -> Floats:
    return (weights[:, None] @ rows)[:, 0]


def _outer(weights: Floats, rows: Floats) -> Floats:
    return (weights[:, :, None] * rows).mT @ rows


def _log_curvature(weights: Floats, shares: Floats) -> Floats:
    """The weighted sum of the Hessians of the logs of sums."""
    return _sum(weights, shares)[:, None] * np.eye(shares.shape[2]) - _outer(weights, shares)


def _normal(residual: Floats, sd: Floats | float) -> tuple[Floats, Floats, Floats]:
    """Minus the log density, summed; and its first and second derivative by each residual."""
    value = ((residual / sd) ** 2 / 2 + np.log(sd) + HALF_LN_2PI).sum(axis=1)
    return value, residual / sd**2, np.ones_like(residual) / sd**2


def _trigamma(x: Floats) -> Floats:
    """Within 1e-7, by recurrence and the asymptotic series; SciPy's took most of a fit's time."""
    u = 1 / (x + 4)
    square = u * u
    tail = u + square / 2 + u * square * (1 / 6 - square * (1 / 30 - square / 42))
    return tail + sum(1 / (x + step) ** 2 for step in range(4))
