"""An axis: the values that it spans, and where its ticks stand."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats
from donghai.report.drawing.svg import Label

ROUND_STEPS = (1, 2, 5)
ROUNDING = 1e-9


def plain_number(value: float) -> str:
    if abs(value) >= 1e5 or 0 < abs(value) < 1e-3:
        return (
            np.format_float_scientific(value, precision=9, trim="-", exp_digits=1).replace("+", "").replace(".e", "e")
        )
    return f"{value + 0.0:,.10g}"


@dataclass
class Axis:
    margin: float  # beyond the data, as a share of their range
    lower: float | None = None  # an end that is not set follows the data
    upper: float | None = None
    log: bool = False
    grid: bool = False
    hidden: bool = False  # the rows of a list have labels, but no line or tick marks
    most_steps: int = 6
    whole: bool = False  # ticks stand at whole numbers
    form: Callable[[float], str] = plain_number
    labels: Mapping[float, Label] | None = None  # in place of ticks at round numbers
    least: float = math.inf  # of the data
    most: float = -math.inf
    least_positive: float = math.inf

    def cover(self, values: Floats) -> None:
        if len(values):
            self.least, self.most = min(self.least, values.min()), max(self.most, values.max())
            self.least_positive = values.min(initial=self.least_positive, where=values > 0)

    def fix(self, lower: float, upper: float | None = None) -> None:
        self.lower, self.upper = lower, upper

    def limits(self) -> tuple[float, float]:
        least = self.least_positive if self.log else self.least
        low, high = self._scaled((least, self.most)) if least <= self.most else (0.0, 1.0)
        if high - low <= ROUNDING * abs(high):
            room = 0.05 * (abs(high) or 1)
            low, high = low - room, high + room
        ends = np.array([low, high]) + self.margin * (high - low) * np.array([-1, 1])
        lower, upper = (10 ** ends.clip(-300, 300) if self.log else ends).tolist()
        lower = lower if self.lower is None else self.lower
        if self.upper is None:
            return lower, upper if upper > lower else lower + 1
        return lower, self.upper if self.upper != lower else lower + 1

    def share(self) -> Callable[[ArrayLike], Floats]:
        """How far along the axis values lie, from 0 to 1."""
        low, high = self._scaled(self.limits())
        return lambda values: (self._scaled(values) - low) / (high - low)

    def ticks(self) -> Mapping[float, Label]:
        if self.labels is not None:
            return self.labels
        low, high = sorted(self.limits())
        places = _log_ticks(low, high) if self.log else []
        if len(places) < 2:
            places = _round_ticks(low, high, self.most_steps, self.whole)
        return {place: self.form(place) for place in places}

    def _scaled(self, values: ArrayLike) -> Floats:
        values = np.asarray(values, dtype=float)
        return np.log10(np.where(values > 0, values, np.nan)) if self.log else values


def _round_ticks(low: float, high: float, most_steps: int, whole: bool) -> list[float]:
    """At the finest round step that gives at most `most_steps`, or a finer one if that would leave a lone tick."""

    def multiples(step: float) -> list[float]:
        first, last = math.ceil(low / step - ROUNDING), math.floor(high / step + ROUNDING)
        return [count * step for count in range(first, last + 1)]

    finest = (high - low) / most_steps
    power = math.floor(math.log10(finest))
    steps = [step * 10.0**decade for decade in range(power - 1, power + 2) for step in ROUND_STEPS]
    if whole and math.floor(high) >= low:
        steps = [max(step, 1) for step in steps]
    coarsest = next(step for step in steps if step >= finest * (1 - ROUNDING))
    choices = [multiples(step) for step in reversed(steps) if step <= coarsest]
    return next((ticks for ticks in choices if len(ticks) > 1), choices[-1])


def _log_ticks(low: float, high: float) -> list[float]:
    leading = (1,) if high > 200 * low else ROUND_STEPS if high > 15 * low else (1, 1.5, 2, 3, 5, 7)
    first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
    decades = range(first, last + 1, 1 + (last - first) // 10)
    return [tick for decade in decades for digit in leading if low <= (tick := digit * 10.0**decade) <= high]
