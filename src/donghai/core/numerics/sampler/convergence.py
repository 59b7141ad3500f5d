"""Whether Markov chains have converged. Arrays are chains by draws, in the order in which they were drawn.

Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), Bayesian Analysis 16:667.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist
from typing import Self

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.fit import Check, Outcome
from donghai.core.text import say

MAX_R_HAT = 1.01
MIN_ESS = 400
FEW_DIVERGENCES, MANY_DIVERGENCES = 0.001, 0.01  # as shares of the draws


def r_hat(chains: Floats) -> float:
    """Rank-normalised split R-hat: the larger of those of location and of spread."""
    halves = _split(chains)
    folded = np.abs(halves - np.median(halves))
    return max(_variance_ratio(_normal_scores(halves)), _variance_ratio(_normal_scores(folded)))


def ess_bulk(chains: Floats) -> float:
    return _ess(_normal_scores(_split(chains)))


def ess_tail(chains: Floats) -> float:
    """The lower effective sample size of the 5% and 95% quantiles."""
    return min(_ess(_split(chains <= cut).astype(float)) for cut in np.quantile(chains, (0.05, 0.95)))


@dataclass(frozen=True)
class Convergence:
    """The worst figures among the quantities that were watched."""

    r_hat: float
    ess: float
    divergences: int
    draws: int

    @classmethod
    def of(cls, quantities: Iterable[Floats], divergences: int = 0) -> Self:
        watched = list(quantities)
        ess = min(min(ess_bulk(chains), ess_tail(chains)) for chains in watched)
        return cls(max(map(r_hat, watched)), ess, divergences, watched[0].size)

    @property
    def mixed(self) -> bool:
        return self.r_hat <= MAX_R_HAT and self.ess >= MIN_ESS

    @property
    def smooth(self) -> bool:
        return self.divergences <= FEW_DIVERGENCES * self.draws

    def checks(self) -> tuple[Check, ...]:
        """The verdict, `convergence`, and then the three figures behind it."""
        rough: Outcome = "fail" if self.divergences > MANY_DIVERGENCES * self.draws else "warn"
        parts = (
            Check(
                "r_hat",
                "pass" if self.r_hat <= MAX_R_HAT else "fail",
                self.r_hat,
                say(
                    "The largest R-hat is {value:.3f}; it should be at most {limit}.", value=self.r_hat, limit=MAX_R_HAT
                ),
            ),
            Check(
                "ess",
                "pass" if self.ess >= MIN_ESS else "fail",
                self.ess,
                say("The fewest effective draws are {value:.0f}; {limit} are needed.", value=self.ess, limit=MIN_ESS),
            ),
            Check(
                "divergences",
                "pass" if self.smooth else rough,
                self.divergences,
                say("{count} of {draws} draws diverged.", count=self.divergences, draws=self.draws),
            ),
        )
        outcome: Outcome = parts[-1].outcome if self.mixed else "fail"
        messages = {
            "pass": say("The chains converged."),
            "warn": say("The chains converged, but some draws diverged, so the intervals may be too narrow."),
            "fail": say("The chains did not converge, so do not rely on this fit. The data and priors may conflict."),
        }
        return Check("convergence", outcome, self.r_hat, messages[outcome]), *parts


def _split(chains: Floats) -> Floats:
    half = chains.shape[1] // 2
    return np.concatenate((chains[:, :half], chains[:, -half:]))


@lru_cache(maxsize=4)
def _scores_by_half_rank(count: int) -> Floats:
    shares = (np.arange(2, 2 * count + 1) / 2 - 3 / 8) / (count + 1 / 4)
    return np.array(list(map(NormalDist().inv_cdf, shares.tolist())))  # scipy.special takes longer to import


def _normal_scores(chains: Floats) -> Floats:
    _, position, ties = np.unique(chains, return_inverse=True, return_counts=True)
    twice_rank = 2 * np.cumsum(ties) - ties + 1
    return _scores_by_half_rank(chains.size)[twice_rank - 2][position].reshape(chains.shape)


def _variance_ratio(chains: Floats) -> float:
    if not np.ptp(chains, axis=1).any():  # no chain moved
        return np.inf
    length, within = chains.shape[1], chains.var(axis=1, ddof=1).mean()
    return float(np.sqrt((length - 1) / length + chains.mean(axis=1).var(ddof=1) / within))


def _ess(chains: Floats) -> float:
    """By Geyer's initial monotone sequence of the sums of neighbouring autocorrelations."""
    length, means = chains.shape[1], chains.mean(axis=1, keepdims=True)
    power = (np.abs(np.fft.rfft(chains - means, 2 * length)) ** 2).mean(axis=0)
    autocovariance = np.fft.irfft(power)[:length] / length
    variance = autocovariance[0] + means.var(ddof=1)
    if variance == 0:
        return 0.0
    rho = 1 - (autocovariance[0] * length / (length - 1) - autocovariance) / variance
    rho[0] = 1
    sums = rho[: (length - 1) // 2 * 2].reshape(-1, 2).sum(axis=1)
    end = int(np.argmax(sums <= 0)) if (sums <= 0).any() else len(sums) - 1
    time = 2 * np.minimum.accumulate(sums[:end]).sum() - 1 + max(rho[2 * end], 0)
    return float(chains.size / max(time, 1 / np.log10(chains.size)))
