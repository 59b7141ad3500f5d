"""BSM's model written a second time, in plain NumPy: its density, and simulated stocks drawn from its prior."""

from collections import defaultdict

import numpy as np
from scipy import integrate, special, stats
from support.production import make_case, make_index

from donghai.core.priors import smooth_catch
from donghai.methods.index.bsm import bsm

YEARS = np.arange(1990, 2015)
INDEX_AT = np.array([5, 6, 7, 9, 10, 12, 13, 14, 15, 17, 18, 19, 20, 21, 22])  # gaps, and apart from both ends
CATCH = np.interp(YEARS, (1990, 2002, 2014), (400, 1100, 800))
PRIORS = {
    "r": (0.2, 0.8),
    "k": (6_000, 20_000),
    "q": {"simulated": (0.5e-3, 2e-3)},
    "start": (0.6, 0.9),
    "mid": (0.3, 0.9),
    "mid_year": 2002,
    "end": (0.15, 0.8),
}


def simulated_case(values=None, **settings):
    values = np.linspace(9, 4, len(INDEX_AT)) if values is None else values
    return make_case(CATCH, [make_index(YEARS[INDEX_AT], values, "simulated")], YEARS[0], priors=PRIORS, **settings)


def _lognormal(ends):
    return np.log(ends).mean(), np.log(ends[1] / ends[0]) / 4


def _expected(p, r, removal):
    return np.maximum(p + r * p * (1 - p) * np.minimum(1, 4 * p) - removal, 0.01)


def _penalty(p, k):
    def past(values, lower, upper):
        return np.log(values / np.clip(values, lower, upper)) ** 2

    windows = sum(past(p[..., t], *PRIORS[name]) for t, name in ((0, "start"), (12, "mid"), (-1, "end")))
    too_much = past(smooth_catch(CATCH) / (0.9 * k * p), 0, 1)
    return -50 * windows - 5000 * past(p[..., 1:], 0.011, 1).sum(axis=-1) - 500 * too_much.sum(axis=-1)


START = np.log(0.75), np.log(0.75 / 0.6) / 4


def plain_log_density(drawn, values):
    """Over ln r, ln k, ln q, ln P, ln H and the two precisions."""
    normal, p, tau = stats.norm.logpdf, drawn.b_k, drawn.process_sd
    a, b = (
        (np.log(value) - _lognormal(PRIORS[name])[0]) / _lognormal(PRIORS[name])[1]
        for name, value in (("r", drawn.r), ("k", drawn.k))
    )

    def given(rho):
        return stats.beta.pdf(rho + 1, 2.52, 3.37) * stats.norm.pdf(b, rho * a, np.sqrt(1 - rho**2))

    return (
        normal(a)
        + np.log(integrate.quad(given, -1, 0)[0])
        + normal(np.log(drawn.q[0]), *_lognormal(PRIORS["q"]["simulated"]))
        + stats.gamma.logpdf(tau**-2, 4, scale=100)
        + stats.gamma.logpdf(1 / drawn.omega2[0], 2, scale=100)
        + normal(np.log(p[0]), START[0], np.hypot(START[1], tau))
        + normal(np.log(drawn.catch), np.log(smooth_catch(CATCH)), 0.15).sum()
        + normal(np.log(p[1:]), np.log(_expected(p, drawn.r, drawn.catch / drawn.k)[:-1]), tau).sum()
        + normal(np.log(values), np.log(drawn.q * drawn.k * p[INDEX_AT]), np.sqrt(drawn.omega2 + 0.15**2)).sum()
        + _penalty(p, drawn.k)
    )


def draw_from_prior(count, rng):
    """Up to `count` stocks, thinned by the penalties, with ln B in the index's years and the index's variance."""
    rho, a = rng.beta(2.52, 3.37, count) - 1, rng.standard_normal(count)
    b = rng.normal(rho * a, np.sqrt(1 - rho**2))
    (r_mean, r_sd), (k_mean, k_sd) = _lognormal(PRIORS["r"]), _lognormal(PRIORS["k"])
    r, k, tau = np.exp(r_mean + r_sd * a), np.exp(k_mean + k_sd * b), rng.gamma(4, 100, count) ** -0.5
    catch = smooth_catch(CATCH)[:, None] * rng.lognormal(0, 0.15, (len(YEARS), count))
    path = [rng.lognormal(rng.normal(*START, count), tau)]
    for caught in catch[:-1]:
        path.append(_expected(path[-1], r, caught / k) * rng.lognormal(0, tau))
    p, last = np.transpose(path), path[-1]
    f_fmsy = CATCH[-1] / (k * last) / (r / 2 * np.minimum(1, 4 * last))
    kept = np.log(rng.random(count)) < _penalty(p, k[:, None])
    stocks = {name: values[kept] for name, values in _quantities(r, k, last, f_fmsy, tau).items()}
    return stocks, np.log(k[:, None] * p[:, INDEX_AT])[kept], (1 / rng.gamma(2, 100, count) + 0.15**2)[kept]


def _quantities(r, k, last_b_k, f_fmsy, process_sd):
    return {"r": r, "k": k, "msy": r * k / 4, "b_bmsy": 2 * last_b_k, "f_fmsy": f_fmsy, "process_sd": process_sd}


def _weights(log_index, log_b, variance):
    """The likelihood of an index for each stock of the prior, with q integrated out."""
    (q_mean, q_sd), count = _lognormal(PRIORS["q"]["simulated"]), len(log_index)
    misses = log_index - log_b - q_mean
    level_variance = variance / count + q_sd**2
    level = misses.mean(axis=1) ** 2 / level_variance + np.log(level_variance)
    deviance = count * misses.var(axis=1) / variance + (count - 1) * np.log(variance) + level
    return special.softmax(-deviance / 2)


def calibration(count, seed=1):
    """By quantity, for each of `count` stocks from the prior: the share of BSM's draws below the truth, the same share
    by importance sampling, which needs no Markov chain, and whether BSM's 95% interval holds the truth."""
    rng, (ranks, exact, covered) = np.random.default_rng(seed), (defaultdict(list) for _ in range(3))
    pool, *pool_index = draw_from_prior(100_000, rng)
    truths, log_b, variance = draw_from_prior(2 * count, rng)
    for i in range(count):
        log_index = rng.normal(log_b[i] + rng.normal(*_lognormal(PRIORS["q"]["simulated"])), np.sqrt(variance[i]))
        fit = simulated_case(np.exp(log_index), bsm={"draws": 400}).fit(bsm, i)
        weights, d = _weights(log_index, *pool_index), fit.draws.population
        for name, draws in _quantities(d.r, d.k, d.b_k, fit.draws.values["f_fmsy"], d.process_sd).items():
            truth = truths[name][i]
            ranks[name].append(np.mean(draws < truth))
            exact[name].append(weights @ (pool[name] < truth))
            if name in fit.estimates:
                covered[name].append(fit.estimates[name].lower <= truth <= fit.estimates[name].upper)
    return ranks, exact, covered
