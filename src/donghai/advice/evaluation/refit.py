"""The assessment inside the loop: the base case's draws, brought up to date with each simulated year.

A new fit at every decision would take hours. Instead each draw takes the recorded catch, those that could not have
given it are dropped, and an ensemble Kalman filter (Whitaker and Hamill 2002, Monthly Weather Review 130:1913) moves
B/k, r, k and q towards each new index value. The priors stay as they are today.
"""

from dataclasses import replace

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.numerics.streams import stream
from donghai.core.numerics.thinning import evenly_along
from donghai.core.population import Population
from donghai.populations.production import LEAST_B_K, SCHAEFER, Production

DRAWS = 100
LEAST_PROCESS_SD = 0.05  # of biomass, as in the fits to an index
HIGHEST_R, HIGHEST_B_K = 2.0, 1.5
SCATTERED = np.arange(DRAWS) * (np.sqrt(5) - 1) / 2 % 1  # any run of these is spread evenly from 0 to 1


def as_production(population: Population) -> Production:
    """Any other kind becomes Schaefer's model with the same MSY and status."""
    if isinstance(population, Production):
        return population
    rate = population.msy / population.bmsy
    if population.basis.fishing == "instantaneous":  # MSY can exceed the spawners, but not the fish that are caught
        rate = np.minimum(rate, -np.expm1(-population.fmsy))
    b_k = population.biomass / population.bmsy / SCHAEFER
    return Production(SCHAEFER * rate, SCHAEFER * population.msy / rate, b_k)


class Refit:
    """Call it with the records so far, as replicates by years. It goes on from the call before."""

    def __init__(self, fitted: Production, q: Floats | None, index_sd: float, years: int, seed: int) -> None:
        """`fitted` has seen `years` of records. `q` is by draw, or None for an index that it has not seen."""
        picks, self._rng = evenly_along(fitted.biomass, DRAWS), stream(seed, "refit")
        self._fitted = replace(
            fitted, process_sd=float(np.median(fitted.process_sd)), shape=float(np.median(fitted.shape))
        )
        log_qk = np.full(DRAWS, np.nan) if q is None else np.log(q * fitted.k)[picks]
        self._draws = np.array([fitted.r[picks], fitted.k[picks], fitted.b_k[picks], log_qk])[:, None]
        self._index_sd, self._years = index_sd, years

    def __call__(self, catch: Floats, index: Floats) -> Production:
        if self._draws.shape[1] != len(catch):
            self._draws = self._draws.repeat(len(catch), axis=1)
        for year in range(self._years, catch.shape[1]):
            self._take(catch[:, year - 1, None])
            if (seen := np.isfinite(index[:, year])).any():
                self._draws[:, seen] = self._updated(self._draws[:, seen], np.log(index[seen, year, None]))
        self._years = catch.shape[1]
        return self._population

    @property
    def _population(self) -> Production:
        r, k, b_k, _ = self._draws
        return replace(self._fitted, r=r, k=k, b_k=b_k)

    def _take(self, catch: Floats) -> None:
        before = self._population
        b_k = before.step(self._rng, catch_t=catch)[0].b_k
        alive = b_k > LEAST_B_K
        # If no draw could have given the catch, the stock is larger than any of them thought.
        if (lost := ~alive.any(axis=1)).any():
            self._draws[1, lost] = np.maximum(before.k, 2 * catch / before.b_k)[lost]
            b_k[lost], alive[lost] = before.b_k[lost], True
        self._draws[2] = b_k
        if (rows := np.flatnonzero(~alive.all(axis=1))).size:
            survivors_first = np.argsort(~alive[rows], axis=1, kind="stable")
            copied = (SCATTERED * alive[rows].sum(axis=1, keepdims=True)).astype(int)
            picks = np.where(alive[rows], np.arange(DRAWS), np.take_along_axis(survivors_first, copied, axis=1))
            self._draws[:, rows] = self._draws[:, rows[:, None], picks]

    def _updated(self, draws: Floats, log_index: Floats) -> Floats:
        logs = np.concatenate([np.log(draws[:3]), draws[3:]])
        expected, variance = logs[2] + logs[3], self._index_sd**2
        mean = expected.mean(axis=1, keepdims=True)
        spread = expected - mean
        total = (spread**2).mean(axis=1, keepdims=True) + variance
        gain = (logs * spread).mean(axis=2, keepdims=True) / total
        moved = logs + gain * (log_index - mean - spread / (1 + np.sqrt(variance / total)))
        if (first := np.isnan(mean[:, 0])).any():  # a new index's first value tells only its q
            logs[3] = log_index - logs[2] + self._index_sd * stream(0, "new index").standard_normal(DRAWS)
            moved[:, first] = logs[:, first]
        moved[:3] = np.minimum(np.exp(moved[:3]), np.reshape([HIGHEST_R, np.inf, HIGHEST_B_K], (3, 1, 1)))
        return moved


def for_an_index(fitted: Production) -> Production:
    """A fit to catch alone would give way to one whose process error acts on biomass."""
    if not fitted.noisy_production and np.median(fitted.process_sd) > 0:
        return fitted
    return replace(fitted, process_sd=LEAST_PROCESS_SD, noisy_production=False)
