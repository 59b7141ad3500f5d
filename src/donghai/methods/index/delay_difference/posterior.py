"""Draws of the posterior, in two steps.

MSY, M, steepness and the first depletion are drawn by importance sampling, with the recruitment deviations integrated
out by Laplace's approximation. Each draw's deviations then come from a refit, with noise added to the data and to
their prior. The best fit alone would not do: it favours a stock so small that little deviations explain much.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, ndtr

from donghai.core.arrays import Floats
from donghai.core.numerics import importance
from donghai.methods.index.delay_difference.least_squares import Problem
from donghai.populations.delay_difference import HIGHEST_F

MSY_SHARE, MSY_LOG_SD = 0.48, 0.78  # the prior: MSY over the highest catch, in 187 stocks of the RAM Legacy database
ROUNDS, TRIAL_DRAWS, LEAST_ESS = 3, 80, 16  # that shape the proposal
WIDENING = 1.1  # of the proposal
REFIT = (12, 0.05)  # the most steps, and the gain that is worth another
LIFTS, LIFT = 8, 0.25
MOST_CELLS = 2_000_000  # years × draws × parameters that are solved at once
MSY, M, STEEPNESS, START = range(4)


@dataclass(frozen=True)
class Priors:
    """Each of the four is a function of a standard normal score."""

    m_sd: float
    steepness_sd: float
    start: tuple[float, float]

    def problems(self, given: Problem, scores: Floats) -> tuple[Problem, Floats]:
        """A row for each row of scores, and its ln R0."""
        model, (lower, upper), scores = given.dynamics, self.start, np.clip(scores, -5, 5)
        log_odds = np.log((model.steepness - 0.2) / np.maximum(1 - model.steepness, 1e-9))
        steepness = 0.2 + 0.8 * expit(log_odds + self.steepness_sd * scores[:, STEEPNESS])
        model = replace(model, m=model.m * np.exp(self.m_sd * scores[:, M]), steepness=steepness)
        msy = MSY_SHARE * given.catch.max() * np.exp(MSY_LOG_SD * scores[:, MSY])
        rows = given.rows(np.zeros(len(scores), int))
        rows = replace(rows, dynamics=model, start=lower + (upper - lower) * ndtr(scores[:, START]))
        return rows, np.log(msy / np.maximum(model.equilibrium(model.fmsy)[1], 1e-12))


class Posterior(NamedTuple):
    problem: Problem  # the real data, in a row for each draw
    theta: Floats
    scores: Floats
    ess: float


def sample(given: Problem, priors: Priors, members: Floats | None, draws: int, rng: np.random.Generator) -> Posterior:
    """With `members`, which has observations by series, the SDs of a series are widened to match its scatter."""
    mean, root, deviations, least_sd = np.zeros(4), np.eye(4), given.centre[0], given.sd
    for round_ in range(ROUNDS + 1):
        steps = importance.t_steps(TRIAL_DRAWS if round_ < ROUNDS else max(draws, 2 * TRIAL_DRAWS), 4, rng)
        scores = mean + steps @ root.T
        problem, log_r0 = priors.problems(given, scores)
        theta, cost = _best_deviations(problem, np.column_stack([log_r0, np.tile(deviations, (len(steps), 1))]))
        cost += (scores**2).sum(axis=1) / 2
        log_weights = importance.log_weights(steps, cost)
        if round_ < ROUNDS:
            weights, best = _tempered(log_weights), np.array([cost.argmin()])
            mean, deviations = weights @ scores, theta[best[0], 1:]
            root = WIDENING * np.linalg.cholesky(np.cov(scores.T, aweights=weights) + 1e-5 * np.eye(4))
            if members is not None:
                given = replace(given, sd=np.maximum(least_sd, _scatter(problem.rows(best), theta[best], members)))

    weights = importance.normalised(log_weights)
    chosen = importance.resample(weights, draws, rng.random())
    problem = problem.rows(chosen)
    observed = problem.observed + rng.normal(0, problem.sd, problem.observed.shape)
    noisy = replace(problem, observed=observed, centre=rng.standard_normal(problem.centre.shape))
    ess = importance.effective_size(weights)
    return Posterior(problem, _best_deviations(noisy, theta[chosen])[0], scores[chosen], ess)


def _best_deviations(problem: Problem, theta: Floats) -> tuple[Floats, Floats]:
    """With R0 held; and the negative log of the likelihood with them integrated out."""
    ends, costs = [], []
    for part in np.array_split(np.arange(len(theta)), 1 + theta.size * len(problem.catch) // MOST_CELLS):
        own, starts = problem.rows(part), theta[part]
        crashing = np.arange(len(part))
        for _ in range(LIFTS if own.recruitment_sd else 0):  # the search is slow from a stock that has crashed
            crashing = crashing[(own.rows(crashing).history(starts[crashing]).f >= HIGHEST_F).any(axis=0)]
            if not len(crashing):
                break
            starts[crashing, 1:] += LIFT
        end = own.solve(starts, *REFIT, held=1)
        ends.append(end.theta)
        costs.append(end.cost + np.linalg.slogdet(end.curvature[:, 1:, 1:])[1] / 2)
    return np.vstack(ends), np.nan_to_num(np.concatenate(costs), nan=np.inf)


def _scatter(problem: Problem, theta: Floats, members: Floats) -> Floats:
    """The SDs at which each series' residuals are as large as their degrees of freedom allow."""
    residuals, slopes = (values[0, : len(members)] for values in problem.residuals(theta))
    slopes, curvature = slopes[:, 1:], problem.quadratic(theta)[2][0, 1:, 1:]
    leverage = (slopes * np.linalg.solve(curvature, slopes.T).T).sum(axis=1) + problem.to_log_q.diagonal()
    return problem.sd * (members @ np.sqrt(residuals**2 @ members / np.maximum((1 - leverage) @ members, 1)))


def _tempered(log_weights: Floats) -> Floats:
    """Flattened until enough draws count to give a covariance."""
    for power in 0.7 ** np.arange(60):
        if importance.effective_size(weights := importance.normalised(power * log_weights)) >= LEAST_ESS:
            break
    return weights
