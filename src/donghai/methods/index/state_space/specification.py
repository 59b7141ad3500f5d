"""A state-space production model as a method states it, and its translation for the sampler."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.numerics.sampler.metric import Links
from donghai.core.priors import Prior, Priors
from donghai.core.productivity import Productivity
from donghai.core.stock import Index
from donghai.methods.index.state_space.density import FIRST_INDEX, LOG_K, LOG_R, LOG_TAU, PROCESS_SHAPE, Terms

WINDOW_WEIGHT = 50.0
MOST_CAUGHT = 0.9  # of the biomass at the start of a year
DECIMALS = 9  # a chain magnifies the last bit, which differs between kg and t, so its inputs are rounded
NEAR_FOX = 1e-8


class Bound(NamedTuple):
    """A soft bound on B/k in the year at position `t`."""

    t: int
    lower: float
    upper: float
    weight: float = WINDOW_WEIGHT


@dataclass(frozen=True)
class Parameters:
    """Draws in the field's units. The last axis is years, or indices for `q` and `omega2`."""

    r: Floats
    k: Floats
    process_sd: Floats
    q: Floats
    omega2: Floats
    b_k: Floats
    catch: Floats
    effect: Floats


@dataclass(frozen=True)
class Model:
    """See `density` for the equations."""

    years: Ints
    catch: Floats
    indices: tuple[Index, ...]
    priors: Priors  # an index with no range of q has a flat prior on q
    start: tuple[float, float]  # the mean and SD of ln P in the first year
    bounds: list[Bound]
    shape: float
    taper: float
    catch_sd: float
    process_sd: float  # 1/τ² has the prior mean 1/process_sd²
    index_sd: float
    index_gamma: tuple[float, float]  # the shape and rate of the prior of 1/ω²
    most_omega: float = math.inf
    correlations: tuple[Floats, Floats] | None = None  # values of the correlation of ln r and ln k, and their chances
    quiet_years: int = 0
    productivity: Productivity | None = None

    @property
    def effect_prior(self) -> tuple[float, float]:
        """The mean and SD of θ."""
        return (self.productivity.effect, self.productivity.effect_sd) if self.productivity else (0.0, 0.0)

    def positions(self, index: Index) -> Ints:
        return index.years - self.years[0]

    def known_variance(self, index: Index) -> Floats:
        """Of the log of each value. One with no CV among others that have one is given their mean."""
        variance = np.log1p(index.cv**2)
        known = np.isfinite(variance)
        return self.index_sd**2 + np.where(known, variance, variance[known].mean() if known.any() else 0.0)

    def terms(self) -> Terms:
        log_unit = self.priors.k.log_mean
        catch = self.catch / math.exp(log_unit)
        least_log_biomass = np.log(np.maximum(catch / MOST_CAUGHT, np.finfo(float).tiny))
        observations = [
            (t, j, value, variance)
            for j, index in enumerate(self.indices)
            for t, value, variance in zip(
                self.positions(index), np.log(index.values) - _log_level(index), self.known_variance(index), strict=True
            )
        ]
        rho, chance = self.correlations or (np.zeros(1), np.ones(1))
        covariate = self.productivity.departures if self.productivity else np.zeros(len(catch))
        terms = Terms(
            years=np.array((catch, least_log_biomass, covariate)),
            bounds=np.array([(t, math.log(lower), math.log(upper), weight) for t, lower, upper, weight in self.bounds]),
            observations=np.array(observations),
            indices=np.array([_q_terms(self.priors.q.get(i.name), log_unit - _log_level(i)) for i in self.indices]),
            correlations=np.column_stack((rho, 1 / (1 - rho**2), chance / np.sqrt(1 - rho**2))),
            r_mean=self.priors.r.log_mean,
            r_sd=self.priors.r.log_sd,
            k_sd=self.priors.k.log_sd,
            start_mean=self.start[0],
            start_sd=self.start[1],
            shape=self.shape if abs(self.shape - 1) > NEAR_FOX else 1 + NEAR_FOX,
            taper=self.taper,
            catch_sd=float(self.catch_sd),
            process_rate=PROCESS_SHAPE * self.process_sd**2,
            quiet_years=self.quiet_years,
            index_shape=self.index_gamma[0],
            index_rate=self.index_gamma[1],
            most_log_omega=math.log(self.most_omega),
            effect=self.effect_prior[0],
            effect_sd=self.effect_prior[1],
        )
        return Terms._make(np.round(term, DECIMALS) for term in terms)

    def first_guess(self) -> Floats:
        """A smooth path through the windows, with a process error wide enough to allow it."""
        count, windows = len(self.years), sorted(self.priors.windows(self.years), key=lambda window: window[0])
        log_p = np.interp(range(count), [t for t, _ in windows], [math.log(min(w.middle, 0.95)) for _, w in windows])
        least_k = float((2 * self.catch / np.exp(log_p)).max())
        head = np.empty(FIRST_INDEX)
        head[LOG_R], head[LOG_TAU] = self.priors.r.log_mean, math.log(max(self.process_sd, 0.15))
        head[LOG_K] = np.clip(math.log(least_k) - self.priors.k.log_mean, 0, 3 * self.priors.k.log_sd)
        log_qk = [-log_p[self.positions(index)].mean() for index in self.indices]
        u = np.full(len(self.indices), math.log(self.index_gamma[1] / 0.2**2))
        z_and_effect = np.zeros((count if self.catch_sd else 0) + bool(self.effect_prior[1]))
        return np.concatenate((head, log_qk, u, log_p, z_and_effect)).round(DECIMALS)

    def links(self) -> Links:
        """Given the constants, a year's P depends on the year before, and its catch error on the P at either end."""
        size, states = len(self.first_guess()), FIRST_INDEX + 2 * len(self.indices)
        log_p = states + np.arange(len(self.years))
        parents = np.full((size, 2), LOG_R)
        parents[log_p[1:], 0] = log_p[:-1]
        if self.catch_sd:
            parents[log_p[:-1] + len(log_p)] = np.column_stack((log_p[:-1], log_p[1:]))
        effect = [size - 1] if self.effect_prior[1] else []
        return Links(np.array([*range(states), *effect]), parents, LOG_TAU, log_p[max(self.quiet_years, 1) :])

    def parameters(self, x: Floats, years: slice = slice(None)) -> Parameters:
        """Read the sampler's parameters, which lie along the last axis of x."""
        sizes = [len(self.indices)] * 2 + [len(self.years)] * 2
        log_qk, u, log_p, z, _ = np.split(x[..., FIRST_INDEX:], np.cumsum(sizes), axis=-1)
        k = np.exp(x[..., LOG_K] + self.priors.k.log_mean)
        return Parameters(
            r=np.exp(x[..., LOG_R]),
            k=k,
            process_sd=np.exp(x[..., LOG_TAU]),
            q=np.exp(log_qk + [_log_level(index) for index in self.indices]) / k[..., None],
            omega2=self.index_gamma[1] / np.logaddexp(0, u),
            b_k=np.exp(log_p[..., years]),
            catch=self.catch[years] * (np.exp(self.catch_sd * z[..., years]) if self.catch_sd else 1.0),
            effect=self.effect_prior[0] + self.effect_prior[1] * x[..., -1],
        )


def _log_level(index: Index) -> float:
    """Each index is divided by its geometric mean, so that its unit cannot matter."""
    return float(np.log(index.values).mean())


def _q_terms(prior: Prior | None, shift: float) -> tuple[float, float, float]:
    return (prior.log_mean + shift, prior.log_sd**-2, 0.0) if prior else (0.0, 0.0, 1.0)
