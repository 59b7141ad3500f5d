"""Stage 2 of LBB: the posterior of one year's L∞, M/K, F/K and selectivity, by importance sampling."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammaln

from donghai.core.arrays import Floats
from donghai.core.numerics import importance, modes
from donghai.methods.lengths.lbb import LbbSettings
from donghai.methods.lengths.lbb.length_priors import Pooled, log_rise

CONCENTRATION = 10_000  # of the Dirichlet, whatever the size of the sample
EMPTY_CLASS = 0.01  # of the smallest count
WELL_FILLED = 10  # times the smallest count
F_K_LOG_SD, LEAST_F_K = 0.5, 0.3
DRAWS, ROUNDS, ENOUGH_DRAWS = 2000, 6, 600


class Parameters(NamedTuple):
    """Each is a column, with a row for each draw. For gill nets, `lc` and `alpha` are the Gaussian's mean and SD."""

    linf: Floats
    lc: Floats
    alpha: Floats
    m_k: Floats
    f_k: Floats
    pile: Floats

    def selectivity(self, length: Floats, gaussian: bool) -> Floats:
        if gaussian:
            return np.exp(-np.minimum(((length - self.lc) / self.alpha) ** 2 / 2, 200))
        return expit(np.maximum(self.alpha * (length - self.lc) / self.linf, -200))

    def thinned(self, count: int) -> "Parameters":
        return Parameters(*(column[:: max(len(column) // count, 1)] for column in self))

    def median(self) -> "Parameters":
        return Parameters(*np.median(self, axis=1, keepdims=True))


def gaps(counts: Floats) -> np.ndarray:
    """The empty classes that are fitted: those between well-filled ones.

    An empty class pulls very hard on the fit. So it is left out where chance explains it, and where so many are empty
    that the year must have been measured in wider classes.
    """
    full = np.pad(counts >= WELL_FILLED * counts[counts > 0].min(), 1)
    between = (counts == 0) & full[:-2] & full[2:]
    return between & (between.sum() < full.sum() / 3)


@dataclass(frozen=True)
class Year:
    """Parameters are searched in units of their prior SDs, and L∞ as the log of its lead on the last class."""

    length: Floats
    counts: Floats
    pooled: Pooled
    m_k: float
    options: LbbSettings

    @cached_property
    def gaussian(self) -> bool:
        return self.options.selectivity == "gaussian"

    @cached_property
    def observed(self) -> Floats:
        filled = np.maximum(self.counts, EMPTY_CLASS * self.counts[self.counts > 0].min())[1:]
        return filled / filled.sum()

    @cached_property
    def _priors(self) -> tuple[Floats, Floats]:
        """Centres and SDs of Lc, α, M/K and F/K. That of F/K only scales it: its prior is not normal."""
        pooled, options = self.pooled, self.options
        if self.gaussian:
            peak = self.length[np.argmax(self.counts)]
            half = self.length[np.argmax(self.counts >= self.counts.max() / 2)]
            centres, cvs = [peak, max(peak / 4, peak - half)], [0.1, 0.2]
        else:
            centres = [options.lc_cm or 1.02 * pooled.lc, pooled.linf * log_rise(self.counts) / pooled.rise]
            cvs = [0.05 if options.lc_cm else 0.1, 0.025]
        f_k = pooled.z_k - self.m_k if pooled.z_k > self.m_k else LEAST_F_K
        sds = [*np.multiply(centres, cvs), 0.075 if options.m_k else 0.15, F_K_LOG_SD * f_k]
        return np.array([*centres, self.m_k, f_k]), np.array(sds)

    @cached_property
    def _estimates_pile(self) -> bool:
        return self.options.pile_up == "estimate" and not self.gaussian

    @cached_property
    def _bounds(self) -> modes.Bounds:
        centres, sds = self._priors
        lower = [-12, *(-0.999 * centres / sds), -8]
        upper = [6, 50, 50, 50, -1e-3 if self.gaussian else 500, 8]
        return modes.Bounds(*np.array([lower, upper])[:, : 5 + self._estimates_pile])

    def parameters(self, x: Floats) -> Parameters:
        centres, sds = self._priors
        linf = self.length[-1] + self.pooled.linf_sd * np.exp(x[:, 0])
        pile = expit(x[:, 5]) if self._estimates_pile else np.full(len(x), self.gaussian or self.options.pile_up, float)
        return Parameters(*np.vstack([linf, (centres + sds * x[:, 1:5]).T, pile])[:, :, None])

    def expected(self, p: Parameters) -> Floats:
        """Shares of the catch in every class but the first."""
        at = self.length[1:] if self.gaussian else (self.length[1:] + self.length[:-1]) / 2
        selectivity = p.selectivity(at, self.gaussian)
        z = p.m_k + selectivity * p.f_k
        alive = np.exp(np.maximum(np.cumsum(z * np.diff(np.log(p.linf - self.length)), axis=1), -200))
        caught = selectivity * ((1 - p.pile) * alive - p.pile * np.diff(alive, prepend=1) / z) + 1e-200
        return caught / caught.sum(axis=1, keepdims=True)

    def objective(self, weight: float) -> modes.Batched:
        """Minus the log posterior, with the likelihood raised to this power."""
        log_observed, best = np.log(self.observed), CONCENTRATION * self.observed
        saturated = gammaln(best).sum() - best @ log_observed

        def minus_log_posterior(x: Floats) -> Floats:
            p = self.parameters(x)
            shapes = CONCENTRATION * self.expected(p)
            value = weight * (gammaln(shapes).sum(axis=1) - shapes @ log_observed - saturated)
            value += ((p.linf[:, 0] - self.pooled.linf) / self.pooled.linf_sd) ** 2 / 2 - x[:, 0]
            value += (x[:, 1:4] ** 2).sum(axis=1) / 2
            if not self.gaussian:
                log_f_k = np.log(p.f_k[:, 0] / self._priors[0][3])
                value += (log_f_k / F_K_LOG_SD) ** 2 / 2 + log_f_k
            return value - np.log(p.pile * (1 - p.pile))[:, 0] if self._estimates_pile else value

        return minus_log_posterior

    def posteriors(self, rng: np.random.Generator) -> tuple[Parameters, Parameters, float]:
        """Draws of the published posterior; of one that trusts the lengths only as far as they fit; the lesser ESS."""
        lead = np.log(max((self.pooled.linf - self.length[-1]) / self.pooled.linf_sd, 1))
        starts = np.array([[lead, 0, 0, 0, -0.5, 0], [lead + 0.5, 2, 0, 0, 4, 0], [lead, -2, 0, 0, -1.5, 0]])
        starts = np.clip(starts[:, : len(self._bounds.lower)], *self._bounds)
        mode = modes.find_mode(self.objective(1), starts, self._bounds)
        published, ess = self._sample(self.objective(1), mode, rng)

        expected = self.expected(self.parameters(mode[None]))[0]
        deviance = 2 * CONCENTRATION * expected @ np.log(expected / self.observed)
        objective = self.objective(min(max(len(expected) - 4, 1) / max(deviance, 1e-9), 1))
        tempered, tempered_ess = self._sample(objective, modes.find_mode(objective, [mode], self._bounds), rng)
        return published, tempered, min(ess, tempered_ess)

    def _sample(self, objective: modes.Batched, mode: Floats, rng: np.random.Generator) -> tuple[Parameters, float]:
        """Propose from a t distribution at the mode, then at the weighted draws, until enough of them count."""
        lower, upper = self._bounds
        # A little precision stands in for a prior where the objective is flat, as at a bound.
        centre, covariance = mode, modes.inverse(modes.hessian(objective, mode) + 0.1 * np.eye(len(mode)))
        for _ in range(ROUNDS):
            t = importance.t_steps(DRAWS // 2, len(mode), rng)
            t = np.vstack([t, -t])  # mirrored pairs steady the medians
            x = centre + t @ np.linalg.cholesky(covariance).T
            inside = np.all((x >= lower) & (x <= upper), axis=1)
            x, t = x[inside], t[inside]
            weights = importance.normalised(importance.log_weights(t, objective(x)))
            if (ess := importance.effective_size(weights)) >= ENOUGH_DRAWS:
                break
            centre, trust = weights @ x, ess / (ess + 10)
            covariance = trust * (weights * (x - centre).T) @ (x - centre) + (1 - trust) * covariance
        return self.parameters(x[importance.resample(weights, 4 * DRAWS)]), ess
