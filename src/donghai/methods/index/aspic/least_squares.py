"""The model of biomass and indices, and the search for its best parameters."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.populations import production

# The parameters are the logs of these, with k in units of the largest catch. Above r = 2 the yearly steps oscillate.
BOUNDS = {"r": (0.01, 2.0), "k": (1.0, 1000.0), "B1/k": (0.05, 2.0), "n": (0.5, 6.0)}
LOWER, UPPER = np.log(list(BOUNDS.values())).T
LEAST_P, CRASH_PENALTY = 1e-3, 100.0
LEAST_SIGMA = 0.05  # or a short index that the model can thread would take all the weight
NUDGE, LOOK_AHEAD = 1e-7, 0.1


@dataclass(frozen=True)
class Model:
    """Parameters and log observations have a row a fit. Observations run through one index after another."""

    catch: Floats  # in units of the largest
    free: Ints  # which parameters are estimated
    year: Ints  # of each observation
    member: Floats  # observations by indices: 1 where it belongs
    relative: Floats  # for each index, 0 if q is known to be 1

    def biomass(self, theta: Floats) -> tuple[Floats, Floats]:
        """B/k by year, and the catch (over k) that the stock could not have given."""
        r, k, p, shape = np.exp(theta).T
        path, shortfall = np.empty((len(theta), len(self.catch))), np.zeros(len(theta))
        for t, catch in enumerate(self.catch):
            path[:, t] = p
            left = p + production.surplus(p, r, shape) - catch / k
            p = np.maximum(left, LEAST_P)
            shortfall += p - left
        return path, shortfall

    def residuals(self, theta: Floats, observed: Floats) -> tuple[Floats, Floats]:
        """Log residuals with the penalty for a crash as a last column, and each index's ln q."""
        path, shortfall = self.biomass(theta)
        gap = observed - np.log(path[:, self.year]) - theta[:, 1:2]
        log_q = gap @ self.member / self.member.sum(axis=0) * self.relative
        return np.column_stack([gap - log_q @ self.member.T, CRASH_PENALTY * shortfall / LEAST_SIGMA]), log_q

    def sigma(self, residuals: Floats) -> Floats:
        return np.sqrt(residuals[:, :-1] ** 2 @ self.member / self.member.sum(axis=0)).clip(LEAST_SIGMA)

    def cost(self, residuals: Floats) -> tuple[Floats, Floats]:
        """The negative log-likelihood, and the standard deviation of each residual."""
        sd = np.column_stack([self.sigma(residuals) @ self.member.T, np.ones(len(residuals))])
        return (np.log(sd) + (residuals / sd) ** 2 / 2).sum(axis=1), sd

    def solve(self, start: Floats, observed: Floats, steps: int, settled: float) -> tuple[Floats, Floats, Ints]:
        """The best parameters near each start, their cost, and the rows that had not settled."""
        theta, observed = start.copy(), np.broadcast_to(observed, (len(start), len(self.year)))
        residuals = self.residuals(theta, observed)[0]
        cost, sd = self.cost(residuals)
        damping, going = np.ones(len(theta)), np.arange(len(theta))
        for _ in range(steps):
            trial = self._step(theta[going], observed[going], residuals[going], sd[going], damping[going])
            trial_residuals = self.residuals(trial, observed[going])[0]
            trial_cost, trial_sd = self.cost(trial_residuals)
            gain = cost[going] - trial_cost
            won, rows = gain > 0, going[gain > 0]
            theta[rows], residuals[rows] = trial[won], trial_residuals[won]
            cost[rows], sd[rows] = trial_cost[won], trial_sd[won]
            damping[going] = np.maximum(damping[going] * np.where(won, 0.25, 8), 1e-4)
            going = going[(np.abs(gain) > settled) & (damping[going] < 1e12)]
            if not len(going):
                break
        return theta, cost, going

    def _step(self, theta: Floats, observed: Floats, residuals: Floats, sd: Floats, damping: Floats) -> Floats:
        size, directions = len(self.free), np.eye(len(BOUNDS))[self.free]
        nudged = (theta[:, None] + NUDGE * directions).reshape(-1, len(BOUNDS))
        moved = self.residuals(nudged, observed.repeat(size, axis=0))[0].reshape(len(theta), size, -1)
        jacobian = (moved - residuals[:, None]) / (NUDGE * sd[:, None])

        def towards_zero(misfit: Floats, loose: Any) -> Floats:
            slopes = jacobian * loose[..., None]
            curvature = slopes @ slopes.transpose(0, 2, 1)
            ridge = damping + 1e-13 * curvature.max(axis=(1, 2))
            return -np.linalg.solve(curvature + ridge[:, None, None] * np.eye(size), slopes @ misfit[..., None])[..., 0]

        def change(step: Floats) -> Floats:
            return (step[:, None] @ jacobian)[:, 0]

        # A parameter that would cross a bound stops on it, and the others make up for that.
        room = ((LOWER - theta)[:, self.free], (UPPER - theta)[:, self.free])
        step = towards_zero(residuals / sd, np.ones(size))
        loose = step == step.clip(*room)
        pinned = step.clip(*room) * ~loose
        step = (pinned + towards_zero(residuals / sd + change(pinned), loose)).clip(*room)
        # The likelihood is a narrow curved valley, so follow its bend (geodesic acceleration).
        ahead = self.residuals(theta + LOOK_AHEAD * step @ directions, observed)[0]
        turn = towards_zero(((ahead - residuals) / sd - LOOK_AHEAD * change(step)) / LOOK_AHEAD**2, loose)
        gentle = np.abs(turn).max(axis=1) < np.abs(step).max(axis=1)
        return np.clip(theta + (step + gentle[:, None] * turn) @ directions, LOWER, UPPER)
