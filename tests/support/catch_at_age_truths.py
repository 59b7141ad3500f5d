"""Simulated stocks with catch and surveys at age, from equations written apart from those of the models."""

from dataclasses import dataclass

import numpy as np

from donghai.core.ages import Ages, new_fleet
from donghai.core.stock import StockData
from donghai.methods.fit_settings import FitSettings

AGES = np.arange(1, 8)
M, BEFORE_SPAWNING, FBAR = 0.25, 0.2, (3, 6)
WEIGHT = 4 * (1 - np.exp(-0.25 * AGES)) ** 3
MATURITY = np.array([0, 0.2, 0.6, 0.9, 1, 1, 1])
SELECTIVITY = np.array([0.08, 0.35, 0.7, 0.9, 1, 1, 1])
SURVEYS = {"spring": (0.2, 1e-3 * np.array([0.5, 0.8, 1, 1, 1])), "autumn": (0.8, 4e-3 * np.array([1, 0.8, 0.7, 0.7]))}
LOG_RECRUITS, RECRUIT_SD = np.log(50_000), 0.5


@dataclass(frozen=True)
class Simulated:
    ages: Ages
    numbers: np.ndarray
    f: np.ndarray

    @property
    def truth(self):
        ssb = (self.numbers * np.exp(-BEFORE_SPAWNING * (self.f + M))) @ (WEIGHT * MATURITY)
        return {"ssb": ssb, "fbar": self.f[:, FBAR[0] - 1 : FBAR[1]].mean(axis=1), "recruits": self.numbers[:, 0]}

    def fit(self, method, **sections):
        return method.fit(StockData(ages=self.ages), settings(**sections), np.random.default_rng(1))


def settings(at_age=None, **sections):
    return FitSettings.model_validate({"at_age": {"fbar": FBAR} | (at_age or {}), **sections})


def state_space(seed, years=30):
    """Selectivity drifts, survival has process error, and every number observed is lognormal."""
    rng, lags = np.random.default_rng(seed), np.abs(np.subtract.outer(range(6), range(6)))
    steps = rng.multivariate_normal(np.zeros(6), 0.12**2 * 0.85**lags, years, method="cholesky")
    log_f, recruits = np.zeros((years, 6)), np.zeros(years)
    for y in range(1, years):
        # A slight pull to the mean keeps a long series within reason.
        log_f[y], recruits[y] = 0.98 * log_f[y - 1] + steps[y], 0.95 * recruits[y - 1] + rng.normal(0, 0.35)
    f = 0.4 * SELECTIVITY * np.exp(log_f[:, [0, 1, 2, 3, 4, 5, 5]])
    numbers = _cohorts(np.exp(LOG_RECRUITS + recruits), f, rng.lognormal(0, 0.1, f.shape))

    def observe(expected, is_catch):
        return {"numbers": expected * rng.lognormal(0, 0.15 if is_catch else 0.3, expected.shape)}

    return Simulated(_observed(numbers, f, observe), numbers, f)


def separable(seed, years=30, stated=True):
    """Selectivity is constant, totals are lognormal and ages multinomial. The data may state their errors."""
    rng = np.random.default_rng(seed)
    level = 0.2 + 0.4 * np.sin(np.linspace(0, 2.5, years))
    f = np.outer(level * rng.lognormal(0, 0.15, years), SELECTIVITY)
    numbers = _cohorts(rng.lognormal(LOG_RECRUITS, RECRUIT_SD, years), f, np.ones(f.shape))

    def observe(expected, is_catch):
        (sd, size), units = (0.1, 150) if is_catch else (0.25, 80), WEIGHT if is_catch else np.ones(expected.shape[1])
        sample = rng.multinomial(size, expected / expected.sum(axis=1, keepdims=True))
        total = expected @ units * rng.lognormal(0, sd, years)
        errors = {"cv": np.full(years, np.sqrt(np.expm1(sd**2))), "sample_size": np.full(years, float(size))}
        return {"numbers": sample * (total / (sample @ units))[:, None]} | (errors if stated else {})

    return Simulated(_observed(numbers, f, observe), numbers, f)


def exact(f):
    """Under this F, with no error in any observation."""
    recruits = np.random.default_rng(1).lognormal(LOG_RECRUITS, RECRUIT_SD, len(f))
    numbers = _cohorts(recruits, f, np.ones(f.shape))
    return Simulated(_observed(numbers, f, lambda expected, _: {"numbers": expected}), numbers, f)


def _cohorts(recruits, f, process_error):
    numbers = np.zeros(f.shape)
    numbers[0] = np.exp(LOG_RECRUITS - np.cumsum(f[0] + M) + f[0] + M)
    numbers[0, -1] /= 1 - np.exp(-f[0, -1] - M)
    numbers[:, 0] = recruits
    for y in range(1, len(f)):
        survivors = numbers[y - 1] * np.exp(-f[y - 1] - M)
        numbers[y, 1:] = np.r_[survivors[:-2], survivors[-2:].sum()] * process_error[y, 1:]
    return numbers


def _observed(numbers, f, observe):
    shape, z = f.shape, f + M
    weight, maturity, m, before = (np.broadcast_to(one, shape).copy() for one in (WEIGHT, MATURITY, M, BEFORE_SPAWNING))
    caught = observe(numbers * f / z * (1 - np.exp(-z)), True)
    fishery, surveys = new_fleet("catch", 1, 7, shape, weight=weight, plus_group=True, **caught), []
    for name, (timing, q) in SURVEYS.items():
        seen = observe(q * (numbers * np.exp(-timing * z))[:, : len(q)], False)
        seen["numbers"] = np.pad(seen["numbers"], ((0, 0), (0, len(AGES) - len(q))), constant_values=np.nan)
        surveys.append(new_fleet(name, 1, len(q), shape, weight=weight, timing=timing, measure="numbers", **seen))
    years = np.arange(2021 - len(f), 2021)
    return Ages(years, AGES, (fishery,), tuple(surveys), weight, weight, maturity, m, before, before)
