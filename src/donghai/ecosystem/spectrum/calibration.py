"""Fit the spectrum to the catch, after Szuwalski, Burgess, Costello and Gaines (2017).

One fishery takes every stock from the same weight on, and its F has moved along a logistic curve to today's. The
curve's shape is fitted by least squares. Under each shape, three things are solved for:

- each stock's R_max, so that its catch over the fitted years is that reported;
- each stock's other mortality z0, so that with today's predation its M at maturity is that of its life history;
- the plankton's κ, so that today's predation on fish of 1 g is the stocks' mean M, scaled to 1 g by weight^(-1/3).
  The less plankton there is, the more of their food the fish must find among each other.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.numerics.fixed_point import settle
from donghai.ecosystem.spectrum import community as make
from donghai.ecosystem.spectrum.dynamics import Community, Projection, project
from donghai.ecosystem.spectrum.sea import Sea

STEPS = 5  # a year
SPIN_UP = 25  # years
L25_OVER_L50 = 0.85
TOLERANCE, ROUNDS = 0.005, 40
# The curve's F at first over today's, and its midpoint and width as shares of the fitted years: start, least and most.
CURVE = np.array([[0.3, 0.3, 0.15], [0.02, -0.3, 0.03], [3, 1, 0.5]])


@dataclass(frozen=True)
class Guesses:
    """What catch cannot tell."""

    f: float
    capture_g: float
    beta: float
    sigma: float
    theta: float
    predation: float = 1.0  # on fish of 1 g, over what M implies
    erepro: float = 1.0
    matches_m: bool = True  # or else z0 is mizer's default


class Explained(NamedTuple):
    r2: float  # of all catches, about their common mean
    r2_within: float  # about each stock's own mean


@dataclass(frozen=True)
class Calibration:
    sea: Sea
    guesses: Guesses
    curve: Floats
    levels: Floats  # ln κ, then each stock's ln R_max, then its ln(z0)
    steps: int = STEPS

    @cached_property
    def defaults(self) -> make.Traits:
        sea, guesses = self.sea, self.guesses
        return make.default_traits(sea.w_max, sea.w_mat, sea.age_mat, guesses.beta, guesses.sigma, guesses.theta)

    @cached_property
    def community(self) -> Community:
        kappa, (r_max, z0) = np.exp(self.levels[0]), np.exp(self.levels[1:]).reshape(2, -1)
        gamma, erepro = self.defaults.gamma / kappa, self.defaults.erepro * self.guesses.erepro
        return make.community(replace(self.defaults, gamma=gamma, erepro=erepro, r_max=r_max, z0=z0), kappa)

    def selectivity(self, capture_g: Floats | float) -> Floats:
        girth = np.cbrt(self.community.fish_w / np.broadcast_to(capture_g, self.sea.m.shape)[:, None])
        return make.selectivity(girth, L25_OVER_L50, 1.0)

    @property
    def f(self) -> Floats:
        """By year, from the start of the spin-up."""
        first, midpoint, width = self.curve
        time = np.arange(-SPIN_UP, len(self.sea.years)) / (len(self.sea.years) - 1)
        risen = 1 / (1 + np.exp((midpoint - time) / width))
        return self.guesses.f * (first + (1 - first) * risen / risen[-1])

    @cached_property
    def history(self) -> Projection:
        f, selected = np.outer(self.f, np.ones_like(self.sea.m)), self.selectivity(self.guesses.capture_g)
        return project(self.community, make.seeded(self.community), f, selected, self.steps)

    @property
    def catch(self) -> Floats:
        return self.history.caught[SPIN_UP:]

    @property
    def shortfall(self) -> Floats:
        """By stock, the reported catch over the model's."""
        return np.nansum(self.sea.catch, axis=0) / np.sum(self.catch, axis=0, where=np.isfinite(self.sea.catch))

    def predation(self, weight: Floats | float) -> Floats:
        """Today's, which is alike for all stocks."""
        return np.interp(np.log(weight), np.log(self.community.fish_w), self.history.predation[0])

    @property
    def explained(self) -> Explained:
        catch = self.sea.catch
        misfit = np.nansum((catch - self.catch) ** 2)
        return Explained(*(1 - misfit / np.nansum((catch - np.nanmean(catch, axis)) ** 2) for axis in (None, 0)))

    @cached_property
    def gaps(self) -> Floats:
        """How far each level is from what it must be."""
        sea = self.sea
        too_much = self.predation(1.0) / (self.guesses.predation * np.mean(sea.m * np.cbrt(sea.w_mat)))
        z0 = np.maximum(self.defaults.z0, (sea.m - self.predation(sea.w_mat)) * self.guesses.matches_m)
        return np.log([too_much, *self.shortfall, *z0 / self.community.z0])

    @property
    def settled(self) -> bool:
        """A stock too small for the net would yield its catch only from an absurd biomass."""
        return bool(np.abs(self.gaps).max() < TOLERANCE and self.sea.w_max.min() > self.guesses.capture_g)

    def solved(self) -> Self:
        levels = settle(lambda x: replace(self, levels=x).gaps, self.levels, TOLERANCE, ROUNDS, longest=2)
        return replace(self, levels=levels)

    def reshaped(self) -> Self:
        """With the best curve. Meanwhile each stock's catch is scaled to its total, much as its R_max will do."""
        from scipy.optimize import least_squares

        def residuals(curve: Floats) -> Floats:
            trial = replace(self, curve=curve)
            return np.nan_to_num(trial.catch * trial.shortfall - self.sea.catch).ravel() / np.nanmean(self.sea.catch)

        if not np.isfinite(self.gaps).all():
            return self
        best = least_squares(residuals, self.curve, bounds=CURVE[1:], ftol=0.01, max_nfev=10)
        return replace(self, curve=best.x).solved()


def calibrate(sea: Sea, guesses: Guesses) -> Calibration:
    yearly = np.nanmean(sea.catch, axis=0)
    start = Calibration(sea, guesses, CURVE[0], np.log([yearly.sum() / 5, *yearly * 10, *sea.m]))
    return start.solved().reshaped().reshaped()
