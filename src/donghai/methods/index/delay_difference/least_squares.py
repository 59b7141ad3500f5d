"""The model's history and its exact derivatives, and the search for its best fit, for many draws side by side.

A row of parameters is ln R0, and then the recruitment deviations from the second year on, in units of their SD.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.populations.delay_difference import HIGHEST_F, Dynamics

LARGEST_B0 = 1000  # times the highest catch
PENALTY_SD = 0.05  # of a catch that cannot be taken, and of a B0 beyond the largest, as logs
LONGEST_STEP = 2.0


class History(NamedTuple):
    """Years by draws, for one unfished recruit. Derivatives have a last axis of parameters."""

    biomass: Floats
    numbers: Floats
    recruits: Floats
    f: Floats
    d_biomass: Floats
    d_numbers: Floats


class Solution(NamedTuple):
    theta: Floats
    cost: Floats
    curvature: Floats


@dataclass(frozen=True)
class Problem:
    """What differs between draws has a row for each."""

    catch: Floats
    recruitment_sd: float
    year: Ints  # of each observation, as a position
    is_weight: np.ndarray  # a mean weight, and no index
    sd: Floats
    to_log_q: Floats  # observations by observations: gives the ln q of each from all the gaps
    dynamics: Dynamics
    start: Floats  # B/B0 in the first year
    observed: Floats  # logs
    centre: Floats  # of the prior of each deviation

    def rows(self, chosen: Ints) -> "Problem":
        dynamics = replace(self.dynamics, m=self.dynamics.m[chosen], steepness=self.dynamics.steepness[chosen])
        picked = {name: getattr(self, name)[chosen] for name in ("start", "observed", "centre")}
        return replace(self, dynamics=dynamics, **picked)

    def history(self, theta: Floats) -> History:
        model, tau, years = self.dynamics, self.recruitment_sd, len(self.catch)
        b, n, r, f = np.zeros((4, years, len(theta)))
        d_b, d_n = np.zeros((2, years, *theta.shape))
        b[0] = self.start * model.unfished
        n[0], r[0] = model.numbers_at(b[0]), model.recruits(b[0])
        catch = self.catch[:, None] / np.exp(theta[:, 0])
        shocks = np.exp(tau * theta.T - tau**2 / 2) if tau else np.ones(years)
        bend = (1 - model.steepness) / (5 * model.steepness - 1) * model.unfished  # the biomass of half the recruits
        for t in range(years - 1):
            f[t] = model.f_for(catch[t] / b[t])
            s, grown, parents = np.exp(-model.m - f[t]), model.grown(b[t], n[t]), max(t + 1 - model.growth.k, 0)
            r[t + 1] = model.recruits(b[parents]) * shocks[t + 1]
            b[t + 1], n[t + 1] = s * grown + model.growth.w * r[t + 1], s * n[t] + r[t + 1]

            # A larger stock takes the same catch with a lower F, so more of it survives.
            relief = np.where(f[t] < HIGHEST_F, catch[t] / b[t] / model.share_slope(f[t]), 0)
            d_s = (s * relief / b[t])[:, None] * d_b[t]
            d_s[:, 0] += s * relief
            d_r = (r[t + 1] * bend / (b[parents] * (bend + b[parents])))[:, None] * d_b[parents]
            if tau:
                d_r[:, t + 1] += tau * r[t + 1]
            d_b[t + 1] = grown[:, None] * d_s + s[:, None] * model.grown(d_b[t], d_n[t]) + model.growth.w * d_r
            d_n[t + 1] = n[t][:, None] * d_s + s[:, None] * d_n[t] + d_r
        f[-1] = model.f_for(catch[-1] / b[-1])
        return History(b, n, r, f, d_b, d_n)

    def gaps(self, theta: Floats, history: History) -> Floats:
        """Draws by observations: ln(observed / predicted), before q is taken out."""
        b, n = history.biomass[self.year].T, history.numbers[self.year].T
        return self.observed - np.log(b) - np.where(self.is_weight, -np.log(n), theta[:, :1])

    def residuals(self, theta: Floats) -> tuple[Floats, Floats]:
        """In SDs, with the two penalties last; and their derivatives, as draws by residuals by parameters."""
        history = self.history(theta)
        d_log_b = history.d_biomass / history.biomass[..., None]
        d_log_b[..., 0] += 1
        slopes, weighed = d_log_b[self.year], self.year[self.is_weight]
        slopes[self.is_weight] -= history.d_numbers[weighed] / history.numbers[weighed, :, None]
        slopes[self.is_weight, :, 0] -= 1
        standardise = (np.eye(len(self.sd)) - self.to_log_q) / self.sd[:, None]
        d_misfit = -(standardise @ slopes.reshape(len(slopes), -1)).reshape(slopes.shape)

        most = history.biomass * np.exp(theta[:, 0]) * self.dynamics.most_caught
        short = np.log(np.maximum(self.catch[:, None] / most, 1))
        beyond = np.maximum(theta[:, 0] + np.log(self.dynamics.unfished / (LARGEST_B0 * self.catch.max())), 0)
        d_short, d_beyond = (
            -np.einsum("td,tdp->dp", short > 0, d_log_b),
            np.outer(beyond > 0, np.eye(theta.shape[1])[0]),
        )
        penalties, d_penalties = np.column_stack([short.sum(axis=0), beyond]), np.array([d_short, d_beyond])
        residuals = np.hstack([self.gaps(theta, history) @ standardise.T, penalties / PENALTY_SD])
        return residuals, np.concatenate([d_misfit, d_penalties / PENALTY_SD]).swapaxes(0, 1).copy()

    def quadratic(self, theta: Floats) -> tuple[Floats, Floats, Floats]:
        """Half the sum of squares, the deviations' among them; its gradient; and its Gauss-Newton curvature."""
        residuals, slopes = self.residuals(theta)
        strays = np.pad(theta[:, 1:] - self.centre, ((0, 0), (1, 0)))
        cost = ((residuals**2).sum(axis=1) + (strays**2).sum(axis=1)) / 2
        prior = np.diag(np.append(1e-9, np.ones(theta.shape[1] - 1)))
        return cost, (residuals[:, None] @ slopes)[:, 0] + strays, slopes.swapaxes(1, 2) @ slopes + prior

    def solve(self, theta: Floats, most_steps: int, least_gain: float, held: int = 0) -> Solution:
        """Gauss-Newton steps, shortened until they gain. The first `held` parameters stay as they are."""
        theta, active, reach = theta.copy(), np.arange(len(theta)), np.ones(len(theta))
        cost, gradient, curvature = self.quadratic(theta)
        for _ in range(most_steps):
            step = -np.linalg.solve(curvature[active, held:, held:], gradient[active, held:, None])[..., 0]
            step = np.pad(step, ((0, 0), (held, 0)))
            step *= (reach[active] / np.maximum(np.abs(step).max(axis=1) / LONGEST_STEP, 1))[:, None]
            worthwhile = -(step * gradient[active]).sum(axis=1) > least_gain
            active, step = active[worthwhile], step[worthwhile]
            if not len(active):
                break
            trial = self.rows(active).quadratic(theta[active] + step)
            gains = cost[active] - trial[0] > -(step * gradient[active]).sum(axis=1) / 10
            moved = active[gains]
            theta[moved] += step[gains]
            cost[moved], gradient[moved], curvature[moved] = (values[gains] for values in trial)
            reach[active] = np.where(gains, np.minimum(2 * reach[active], 1), reach[active] / 3)
        return Solution(theta, cost, curvature)
