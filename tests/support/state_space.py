"""BSM's model written a second time, in plain NumPy: its density, and simulated stocks drawn from its prior."""

import numpy as np
from scipy import integrate, stats
from support.production import make_case, make_index

from donghai.core.priors import smooth_catch
from donghai.methods import bsm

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

    windows = past(p[0], *PRIORS["start"]) + past(p[12], *PRIORS["mid"]) + past(p[-1], *PRIORS["end"])
    too_much = past(smooth_catch(CATCH) / (0.9 * k * p), 0, 1)
    return -50 * windows - 5000 * past(p[1:], 0.011, 1).sum() - 500 * too_much.sum()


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


def draw_from_prior(rng):
    """The truth and an index. The penalties are part of the prior, so they decide which draws are kept."""
    while True:
        rho = rng.beta(2.52, 3.37) - 1
        z = rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]])
        r, k = (np.exp(_lognormal(PRIORS[name]) @ np.array([1, value])) for name, value in zip("rk", z, strict=True))
        tau, catch = rng.gamma(4, 100) ** -0.5, smooth_catch(CATCH) * rng.lognormal(0, 0.15, len(YEARS))
        p = [rng.lognormal(rng.normal(*START), tau)]
        for caught in catch[:-1]:
            p.append(_expected(p[-1], r, caught / k) * rng.lognormal(0, tau))
        p = np.array(p)
        if np.log(rng.random()) < _penalty(p, k):
            break
    q, index_sd = rng.lognormal(*_lognormal(PRIORS["q"]["simulated"])), np.hypot(rng.gamma(2, 100) ** -0.5, 0.15)
    f_fmsy = catch[-1] / (k * p[-1]) / (r / 2 * min(1, 4 * p[-1]))
    truth = {"r": r, "k": k, "msy": r * k / 4, "b_bmsy": 2 * p[-1], "f_fmsy": f_fmsy, "process_sd": tau}
    return truth, q * k * p[INDEX_AT] * rng.lognormal(0, index_sd, len(INDEX_AT))


def calibration(stocks, seed=1):
    """By quantity and stock: the share of BSM's draws below the truth, and whether its 95% interval holds the truth."""
    rng, ranks, covered = np.random.default_rng(seed), {}, {}
    for stock in range(stocks):
        truth, values = draw_from_prior(rng)
        fit = simulated_case(values, bsm={"draws": 400}).fit(bsm, stock)
        d = fit.draws
        draws = {
            "r": d.r,
            "k": d.k,
            "msy": d.r * d.k / 4,
            "b_bmsy": 2 * d.b_k[:, -1],
            "f_fmsy": d.f_fmsy,
            "process_sd": d.process_sd,
        }
        for name, value in truth.items():
            ranks.setdefault(name, []).append(np.mean(draws[name] < value))
            if name in fit.estimates:
                covered.setdefault(name, []).append(fit.estimates[name].lower <= value <= fit.estimates[name].upper)
    return ranks, covered
