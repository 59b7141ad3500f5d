"""Natural mortality M, per year, from life history: empirical estimators, singly or as one lognormal prior.

The estimators are those of Pauly (1980), Hoenig (1983), Jensen (1996), Hewitt & Hoenig (2005), Then et al. (2015)
and Hamel & Cope (2022). Only the last paper gives errors of prediction; each other estimator borrows that of its kind.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import exp, log, sqrt
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Z_95, Interval
from donghai.core.settings.common import CommonSettings
from donghai.core.settings.life_history import LifeHistory
from donghai.core.text import say

AGE_LOG_SD = 0.31
GROWTH_LOG_SD = 0.85
GIVEN_LOG_SD = 0.4  # usual in DB-SRA and SSS (Cope 2013)
HALF_LIVES = 5  # the oldest age, in times taken to grow half of the remaining length (Geng et al. 2017)
PREFERRED = ("hamel_cope_age", "hamel_cope_growth", "jensen_maturity")
FITTED_RANGES = {"max_age": (0.5, 300), "temperature_c": (4, 30)}


class Estimator(NamedTuple):
    needs: tuple[str, ...]  # fields of the life history, in the order of the formula's arguments
    log_sd: float
    formula: Callable[..., float]


def _hoenig_fish(t_max: float) -> float:
    return exp(1.46) * t_max**-1.01


def _pauly_length(linf: float, k: float, temperature: float) -> float:
    return 10**-0.0066 * linf**-0.279 * k**0.6543 * temperature**0.4634


def _pauly_weight(linf: float, k: float, temperature: float, a: float, b: float) -> float:
    return 10**-0.2107 * exp(-0.0824 * (log(a) + b * log(linf))) * k**0.6757 * temperature**0.4627


_AGE, _K, _PAULY = ("max_age",), ("growth_k",), ("linf_cm", "growth_k", "temperature_c")
ESTIMATORS = {
    "hamel_cope_age": Estimator(_AGE, AGE_LOG_SD, lambda t_max: 5.40 / t_max),
    "then_age": Estimator(_AGE, AGE_LOG_SD, lambda t_max: 4.899 * t_max**-0.916),
    "then_log_linear": Estimator(_AGE, AGE_LOG_SD, lambda t_max: exp(1.717) * t_max**-1.01),
    "hoenig": Estimator(_AGE, AGE_LOG_SD, lambda t_max: 4.22 * t_max**-0.982),
    "hoenig_fish": Estimator(_AGE, AGE_LOG_SD, _hoenig_fish),
    "hewitt_hoenig": Estimator(_AGE, AGE_LOG_SD, lambda t_max: 4.22 / t_max),
    "hamel_cope_growth": Estimator(_K, GROWTH_LOG_SD, lambda k: 1.55 * k),
    "then_growth": Estimator(("linf_cm", "growth_k"), GROWTH_LOG_SD, lambda linf, k: 4.118 * k**0.73 * linf**-0.33),
    "pauly_length": Estimator(_PAULY, GROWTH_LOG_SD, _pauly_length),
    "pauly_weight": Estimator((*_PAULY, "weight_a", "weight_b"), GROWTH_LOG_SD, _pauly_weight),
    "jensen_growth": Estimator(_K, GROWTH_LOG_SD, lambda k: 1.5 * k),
    "jensen_empirical": Estimator(_K, GROWTH_LOG_SD, lambda k: 1.6 * k),
    "hoenig_growth": Estimator(_K, GROWTH_LOG_SD, lambda k: _hoenig_fish(HALF_LIVES * log(2) / k)),
    "jensen_maturity": Estimator(("age_maturity",), GROWTH_LOG_SD, lambda t_m: 1.65 / t_m),
}


@dataclass(frozen=True)
class Mortality:
    """A lognormal prior. `issues` holds the origin of an M that was estimated, and any doubt about it."""

    median: float
    log_sd: float
    origin: str
    issues: tuple[Issue, ...] = ()

    @property
    def interval(self) -> Interval:
        spread = exp(Z_95 * self.log_sd)
        return Interval(self.median, self.median / spread, self.median * spread)

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.lognormal(log(self.median), self.log_sd, size)


def estimates_of_m(life: LifeHistory) -> dict[str, float]:
    """M by every estimator that this life history allows."""
    inputs = {name: [getattr(life, need) for need in estimator.needs] for name, estimator in ESTIMATORS.items()}
    return {name: ESTIMATORS[name].formula(*values) for name, values in inputs.items() if None not in values}


def natural_mortality(settings: CommonSettings) -> Mortality | None:
    """The stock's given M, or else the chosen estimators pooled; None if its life history allows neither."""
    life, chosen = settings.life, settings.mortality
    if life.m is not None:
        log_sd = GIVEN_LOG_SD if chosen.log_sd is None else chosen.log_sd
        median = life.m * chosen.factor
        return Mortality(median, log_sd, say("M is {m:.3g} a year, from the value given.", m=median))

    allowed = estimates_of_m(life)
    if chosen.estimators == "auto":
        wanted = [name for name in PREFERRED if name in allowed][:1]
    else:
        wanted = list(allowed if chosen.estimators == "all" else dict.fromkeys(chosen.estimators))
    if not (used := {name: allowed[name] for name in wanted if name in allowed}):
        return None

    median, log_sd = _pooled(used)
    median *= chosen.factor
    origin = say("M is {m:.3g} a year, estimated from life history by {names}.", m=median, names=", ".join(used))
    issues = [Issue("info", origin), *_outside_fitted_ranges(life, used)]
    if left_out := ", ".join(name for name in wanted if name not in used):
        message = say("The life history lacks what these estimators of M need: {names}.", names=left_out)
        issues.append(Issue("warning", message))
    return Mortality(median, log_sd if chosen.log_sd is None else chosen.log_sd, origin, tuple(issues))


def required_mortality(settings: CommonSettings) -> Mortality:
    """As `natural_mortality`, for a method that cannot do without M."""
    if mortality := natural_mortality(settings):
        return mortality
    raise CannotFit(say("It needs natural mortality: give m, or the life history that the estimators of M need."))


def _pooled(estimates: dict[str, float]) -> tuple[float, float]:
    # The moments of a mixture, not of a product: the estimators share their data, so agreement adds no certainty.
    log_m = np.log(list(estimates.values()))
    variances = np.array([ESTIMATORS[name].log_sd for name in estimates]) ** 2
    centre = np.average(log_m, weights=1 / variances)
    return exp(centre), sqrt(np.average(variances + (log_m - centre) ** 2, weights=1 / variances))


def _outside_fitted_ranges(life: LifeHistory, used: dict[str, float]) -> list[Issue]:
    needs = {need for name in used for need in ESTIMATORS[name].needs}
    return [
        Issue(
            "warning",
            say(
                "The estimators of M were made for {name} from {lower:g} to {upper:g}, and here it is {value:g}.",
                name=name,
                lower=lower,
                upper=upper,
                value=getattr(life, name),
            ),
        )
        for name, (lower, upper) in FITTED_RANGES.items()
        if name in needs and not lower <= getattr(life, name) <= upper
    ]
