"""The log density of the state-space production model, with its gradient.

    ln P[1] ~ N(start mean, start SD² + τ²)
    ln P[t] ~ N(ln max(P + g(P) exp(θ x) - H/k, 0.01), τ²), from the year before
    ln H[t] = ln c[t] + catch SD × z[t]
    ln I[t] ~ N(ln(q k P[t]), ω² + the observation's own variance)

Soft bounds add -weight × (distance past the bound, in logs)², so none depends on the unit of mass. Mass is in units of
the prior median of k. The parameters are, in order: ln r, ln k, ln τ; for each index ln(q k); for each index u, where
softplus(u) is 1/ω² times the rate of its prior; ln P by year; z by year, unless catch is exact; and, if it is
estimated, the effect θ of the covariate x, in SDs of its prior.
"""

import math
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.numerics.compiled import kernel
from donghai.core.numerics.elementary import exp, expm1, log
from donghai.core.numerics.sampler.leapfrog import FAST

LOG_R, LOG_K, LOG_TAU, FIRST_INDEX = range(4)
FLOOR = 0.01  # of the expected B/k
PROCESS_SHAPE = 4.0  # of the gamma prior of 1/τ²
QUIET_SD = 0.01  # the process error before it is estimated
INDEX_SD_WEIGHT = 500.0
CATCH_WEIGHT = 500.0

# The rows or columns of the tables in `Terms`.
CATCH, LEAST_LOG_BIOMASS, COVARIATE = range(3)
YEAR, LOWER, UPPER, WEIGHT = range(4)
INDEX, LOG_VALUE, VARIANCE = range(1, 4)
Q_MEAN, Q_PRECISION, Q_SLOPE = range(3)
CORRELATION, SCALE, SHARE = range(3)


class Terms(NamedTuple):
    """The data and priors, as the kernel takes them."""

    years: Floats  # rows of CATCH, the LEAST_LOG_BIOMASS from which it can be taken, and the COVARIATE less its mean
    bounds: Floats  # YEAR, LOWER and UPPER ln P, WEIGHT
    observations: Floats  # YEAR, INDEX, LOG_VALUE, VARIANCE
    indices: Floats  # ln q is normal with Q_MEAN and Q_PRECISION, or has the log density Q_SLOPE × ln q
    correlations: Floats  # a mixture over the CORRELATION ρ of ln r and ln k: its SCALE 1/(1 - ρ²) and its SHARE
    r_mean: float
    r_sd: float
    k_sd: float
    start_mean: float
    start_sd: float
    shape: float
    taper: float
    catch_sd: float
    process_rate: float
    quiet_years: int
    index_shape: float
    index_rate: float
    most_log_omega: float
    effect: float
    effect_sd: float


@kernel(inline="always")
def _r_and_k(x: Floats, gradient: Floats, terms: Terms) -> float:
    a, b = (x[LOG_R] - terms.r_mean) / terms.r_sd, x[LOG_K] / terms.k_sd
    mixture = terms.correlations
    total = d_a = d_b = 0.0
    for i in range(len(mixture)):
        rho, scale = mixture[i, CORRELATION], mixture[i, SCALE]
        # Each part is taken over exp(-(a² + b²)/4), which bounds it, so that far tails do not vanish so soon.
        part = mixture[i, SHARE] * math.exp((a * a + b * b) / 4 - scale * (a * a - 2 * rho * a * b + b * b) / 2)
        total += part
        d_a -= part * scale * (a - rho * b)
        d_b -= part * scale * (b - rho * a)
    gradient[LOG_R] += d_a / total / terms.r_sd
    gradient[LOG_K] += d_b / total / terms.k_sd
    return math.log(total) - (a * a + b * b) / 4


@kernel(inline="always")
def _process(x: Floats, gradient: Floats, terms: Terms, states: int) -> float:
    years = terms.years
    count, bend = years.shape[1], terms.shape - 1
    log_k, log_tau = x[LOG_K], x[LOG_TAU]
    r, per_k, precision = math.exp(x[LOG_R]), math.exp(-log_k), math.exp(-2 * log_tau)
    total = -2 * PROCESS_SHAPE * log_tau - terms.process_rate * precision
    d_r, d_k, d_tau = 0.0, 0.0, -2 * PROCESS_SHAPE + 2 * terms.process_rate * precision
    effect, d_effect = terms.effect + terms.effect_sd * x[-1], 0.0

    own_variance = QUIET_SD**2 if terms.quiet_years else 1 / precision
    variance, miss = terms.start_sd**2 + own_variance, x[states] - terms.start_mean
    total -= (miss * miss / variance + math.log(variance)) / 2
    gradient[states] -= miss / variance
    d_tau += 0.0 if terms.quiet_years else (miss * miss / variance - 1) * own_variance / variance

    # These loops are most of a fit's work. With no library call and no link between years, they vectorise.
    log_p, d_log_p = x[states : states + count], gradient[states : states + count]
    scratch = np.empty((4, count))
    removals, own, pulls, lost = scratch[0], scratch[1], scratch[2], scratch[3]
    z, d_z = x[states + count :], gradient[states + count :]
    for t in range(count):
        removals[t] = years[CATCH, t] * per_k
    for t in range(count if terms.catch_sd else 0):
        removals[t] *= exp(terms.catch_sd * z[t])
    pulls[0] = own[-1] = lost[-1] = 0.0

    for t in range(count - 1):
        p = exp(log_p[t])
        room = 1 - p if bend == 1 else -expm1(bend * log_p[t]) / bend
        tapered = p < terms.taper
        scale = r * p * (p / terms.taper if tapered else 1.0)
        if effect:
            scale *= exp(effect * years[COVARIATE, t])
        growth = scale * room
        expected = p + growth - removals[t]
        miss = log_p[t + 1] - log(max(expected, FLOOR))
        quiet = t + 1 < terms.quiet_years
        pull = miss * (QUIET_SD**-2 if quiet else precision)
        total -= pull * miss / 2 + (0.0 if quiet else log_tau)
        d_tau += 0.0 if quiet else pull * miss - 1
        d_expected = pull / expected if expected > FLOOR else 0.0
        own[t] = d_expected * (p + growth * (2 if tapered else 1) - scale * (1 - bend * room))
        pulls[t + 1], lost[t] = pull, d_expected * removals[t]
        d_r += d_expected * growth
        d_effect += d_expected * growth * years[COVARIATE, t]

    for t in range(count):
        shortfall = max(years[LEAST_LOG_BIOMASS, t] - log_k - log_p[t], 0.0)
        total -= CATCH_WEIGHT * shortfall * shortfall
        d_k += 2 * CATCH_WEIGHT * shortfall + lost[t]
        d_log_p[t] += 2 * CATCH_WEIGHT * shortfall + own[t] - pulls[t]
    for t in range(count if terms.catch_sd else 0):
        total -= z[t] * z[t] / 2
        d_z[t] -= z[t] + lost[t] * terms.catch_sd
    gradient[LOG_R] += d_r
    gradient[LOG_K] += d_k
    gradient[LOG_TAU] += d_tau
    if terms.effect_sd:
        total -= x[-1] * x[-1] / 2
        gradient[-1] += d_effect * terms.effect_sd - x[-1]
    return total


@kernel(inline="always")
def _soft_bounds(x: Floats, gradient: Floats, bounds: Floats, states: int) -> float:
    total = 0.0
    for i in range(len(bounds)):
        at = states + int(bounds[i, YEAR])
        past = x[at] - min(max(x[at], bounds[i, LOWER]), bounds[i, UPPER])
        total -= bounds[i, WEIGHT] * past * past
        gradient[at] -= 2 * bounds[i, WEIGHT] * past
    return total


@kernel(inline="always")
def _indices(x: Floats, gradient: Floats, terms: Terms, states: int) -> float:
    seen, priors = terms.observations, terms.indices
    total, row = 0.0, 0
    for j in range(len(priors)):
        at_q, at_u = FIRST_INDEX + j, FIRST_INDEX + len(priors) + j
        miss = x[at_q] - x[LOG_K] - priors[j, Q_MEAN]
        total += (priors[j, Q_SLOPE] - priors[j, Q_PRECISION] * miss / 2) * miss
        d_q = priors[j, Q_SLOPE] - priors[j, Q_PRECISION] * miss
        gradient[LOG_K] -= d_q

        # On the log scale the gamma prior ends in a cliff, over which steps diverge; on this scale it is a slope.
        gamma = max(x[at_u], 0.0) + math.log1p(math.exp(-abs(x[at_u])))
        slope, omega2 = math.exp(x[at_u] - gamma), terms.index_rate / gamma
        excess = max(math.log(omega2) / 2 - terms.most_log_omega, 0.0)
        total += (terms.index_shape - 1) * math.log(gamma) + x[at_u] - 2 * gamma - INDEX_SD_WEIGHT * excess * excess
        d_gamma = (terms.index_shape - 1 + INDEX_SD_WEIGHT * excess) / gamma - 2

        variance = log_variance = 0.0
        while row < len(seen) and seen[row, INDEX] == j:
            if omega2 + seen[row, VARIANCE] != variance:  # most indices have one variance, and logs are dear
                variance = omega2 + seen[row, VARIANCE]
                log_variance = math.log(variance)
            at = states + int(seen[row, YEAR])
            miss = seen[row, LOG_VALUE] - x[at_q] - x[at]
            pull = miss / variance
            total -= (pull * miss + log_variance) / 2
            gradient[at] += pull
            d_q += pull
            d_gamma -= (pull * pull - 1 / variance) / 2 * omega2 / gamma
            row += 1
        gradient[at_q], gradient[at_u] = d_q, 1 + slope * d_gamma
    return total


@kernel(fastmath=FAST)
def log_density(x: Floats, gradient: Floats, terms: Terms) -> float:
    """The log density up to a constant. Its gradient is left in `gradient`."""
    for i in range(len(x)):
        gradient[i] = 0.0
    states = FIRST_INDEX + 2 * len(terms.indices)
    total = _r_and_k(x, gradient, terms) + _process(x, gradient, terms, states)
    return total + _soft_bounds(x, gradient, terms.bounds, states) + _indices(x, gradient, terms, states)
