"""The Tweedie distribution with a power between 1 and 2: a Poisson number of gamma-sized catches."""

import glum
import numpy as np
from scipy import optimize, special

from donghai.core.arrays import Floats

POWERS = (1.05, 1.95)
SAMPLE = 20_000  # records: enough to fix the power to about 0.01


def likeliest(y: Floats, mu: Floats, power: float | None = None) -> tuple[float, float]:
    """The power (unless it is given) and the dispersion of greatest likelihood, with the means held."""
    if len(y) > SAMPLE:
        sample = np.random.default_rng(0).choice(len(y), SAMPLE, replace=False)
        y, mu = y[sample], mu[sample]

    def cost(point: Floats) -> float:
        return -glum.TweedieDistribution(point[0]).log_likelihood(y, mu, dispersion=np.exp(point[1])) / len(y)

    start = power or 1.5
    pearson = np.log(np.mean((y - mu) ** 2 / mu**start) + 1e-3)
    bounds = [(power, power) if power else POWERS, (pearson - 4, pearson + 4)]
    best = optimize.minimize(cost, [start, pearson], method="L-BFGS-B", bounds=bounds, options={"eps": 1e-6}).x
    return float(best[0]), float(np.exp(best[1]))


def quantile_residuals(y: Floats, mu: Floats, power: float, dispersion: float) -> Floats:
    """Randomised quantile residuals (Dunn and Smyth 1996), which are standard normal if the model holds."""
    rate = (mu ** (2 - power) / (dispersion * (2 - power)))[:, None]
    scale = (dispersion * (power - 1) * mu ** (power - 1))[:, None]
    reach = 6 * np.sqrt(rate) + 10
    n = np.maximum(np.floor(rate - reach), 1) + np.arange(min(2 * reach.max(), 2000))
    poisson = np.exp(n * np.log(rate) - rate - special.gammaln(n + 1))
    zero = np.exp(-rate[:, 0])
    below = zero + (poisson * special.gammainc(n * (2 - power) / (power - 1), y[:, None] / scale)).sum(axis=1)
    chance = np.where(y > 0, below, zero * np.random.default_rng(0).random(len(y)))
    return special.ndtri(np.clip(chance, 1e-9, 1 - 1e-9))
