"""All that defines one catch-at-age model: its data, their weights, and which parameters are estimated."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.methods.ages.scaa import Form

NO_CV = 100.0  # ASAP's meaning of a CV that is not positive


def log_sd(cv: Floats | float) -> Floats:
    return np.sqrt(np.log1p(np.where(np.asarray(cv) > 0, cv, NO_CV) ** 2))


class Parameter(NamedTuple):
    """If it is estimated and has a weight, a lognormal penalty draws it toward `value`."""

    value: float
    estimated: bool = True
    weight: float = 0.0
    log_sd: float = 1.0


class Curve(NamedTuple):
    """Selectivity. The logistic forms have an age at 50% and a width for each limb."""

    form: Form
    parameters: tuple[Parameter, ...]
    bounds: tuple[float, float]  # of each parameter

    def at_age(self, values: Floats, ages: int) -> tuple[Floats, Floats]:
        """The selectivity, and its derivatives as ages by parameters."""
        if self.form == "by_age":
            return values, np.eye(ages)
        widths, signs = values[1::2], np.array([1, -1])[: len(values) // 2]
        logits = signs * (np.arange(1, ages + 1)[:, None] - values[::2]) / widths
        logs = -np.logaddexp(0, -logits)
        slopes = np.stack([np.expm1(logs) * signs / widths, np.expm1(logs) * logits / widths], axis=2).reshape(ages, -1)
        log_curve = logs.sum(axis=1)
        curve = np.exp(log_curve - log_curve.max())
        return curve, curve[:, None] * (slopes - slopes[log_curve.argmax()])


@dataclass(frozen=True)
class Gear:
    """A fishery, its discards or a survey. Its level is the multiplier of F, or q. Tables are years by ages."""

    role: str
    name: str
    timing: Floats | float | None  # as a share of the year; None where it meets the year's mean numbers
    curves: Ints  # by year
    totals: Floats  # by year; NaN where there is none
    total_units: Floats  # what a fish adds to the total: its weight, 1, or 0 at an age that is not counted
    log_sd: Floats  # of the totals
    at_age: Floats  # only the shares within a year are used
    at_age_units: Floats
    sample_size: Floats  # by year
    first_level: Parameter
    steps: Parameter  # the ratio of each level to the one before
    weight: float = 1.0  # of the totals
    sampled: Floats | None = None  # the sample in whole fish, where the input decides how they are rounded
    retained: Floats | float = 1.0  # the share of the fish selected that die as this gear's catch
    follows: int | None = None  # the gear whose level it has

    @property
    def kills(self) -> bool:
        return self.role != "surveys"


@dataclass(frozen=True)
class Specification:
    m: Floats
    fecundity: Floats  # what a fish adds to the spawning stock
    f_before_spawning: Floats
    m_before_spawning: Floats
    plus_group: bool
    gears: tuple[Gear, ...]
    curves: tuple[Curve, ...]
    first_numbers: tuple[Parameter, ...]  # from the second age
    first_numbers_near_equilibrium: bool  # so that their penalty draws them there, and not toward their values
    scale: Parameter
    scale_is_recruits: bool  # R0; otherwise S0
    steepness: Parameter
    recruit_deviations: Parameter
    recruit_log_sd: Floats  # by year
    highest_f: float
    constants: bool = False  # whether the objective has the constants of its densities
    expected_recruits_term: bool = False  # ASAP counts ln R̂ among them
