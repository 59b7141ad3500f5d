"""The length-converted catch curve (Pauly 1983; Sparre and Venema 1998), as in TropFishR.

A class that fish take Δt to grow through, and whose middle they reach at the age t, holds C fish of the catch:

    ln(C / Δt) = a - Z t

among the fully selected classes. Below those, C/Δt over the line's value is the share S that the gear selects, and
ln(1/S - 1) = T₁ - T₂ t.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Check, Fit, Interval
from donghai.core.stock import Lengths, StockData
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.core.years import spans
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths import compositions, steady_state
from donghai.methods.lengths.steady_state import Vitals, with_limits

FEWEST_CLASSES, FEWEST_FISH = 3, 5
LONGEST = 0.9  # of L∞: nearer to it, length says little of age
STABLE_SHIFT, UNSTABLE_SHIFT = 0.2, 0.5


class Line(NamedTuple):
    """Least squares, for each row of points."""

    intercept: Floats
    slope: Floats
    se: Floats
    freedom: Floats

    @classmethod
    def through(cls, x: Floats, y: Floats, used: np.ndarray) -> "Line":
        used = used & np.isfinite(x + y)
        n = np.where(used.sum(axis=1) > 1, used.sum(axis=1), np.nan)
        mean_x, mean_y = (np.where(used, values, 0).sum(axis=1) / n for values in (x, y))
        dx, dy = np.where(used, x - mean_x[:, None], 0), np.where(used, y - mean_y[:, None], 0)
        spread = (dx**2).sum(axis=1)
        slope, freedom = (dx * dy).sum(axis=1) / spread, np.where(n > 2, n - 2, np.nan)
        se = np.sqrt(((dy - slope[:, None] * dx) ** 2).sum(axis=1) / freedom / spread)
        return cls(mean_y - slope * mean_x, slope, se, freedom)


@dataclass(frozen=True)
class Curve:
    """Arrays are draws of growth by classes."""

    pooled: Lengths  # of one year
    vitals: Vitals
    range_cm: tuple[float, float] | None

    @cached_property
    def age(self) -> Floats:
        return self.vitals.age(compositions.middles(self.pooled))

    @cached_property
    def log_rate(self) -> Floats:
        counts = self.pooled.counts
        return np.log(np.where(counts > 0, counts, np.nan) / np.diff(self.vitals.age(self.pooled.edges_cm)))

    @cached_property
    def used(self) -> np.ndarray:
        middles, known = compositions.middles(self.pooled), np.isfinite(self.log_rate[0])
        if self.range_cm:
            return known & (middles >= self.range_cm[0] - 1e-9) & (middles <= self.range_cm[1] + 1e-9)
        known &= self.pooled.edges_cm[1:] <= LONGEST * self.vitals.linf[0] + 1e-9
        plenty = known & (compositions.as_fish(self.pooled.counts)[0] >= FEWEST_FISH - 1e-9)
        past_top = np.arange(len(middles)) > np.argmax(np.where(known, self.log_rate[0], -np.inf))
        return known & past_top & np.maximum.accumulate(plenty[::-1])[::-1]

    @cached_property
    def line(self) -> Line:
        if self.used.sum() < FEWEST_CLASSES:
            raise CannotFit(
                say(
                    "Fewer than {count} fully selected classes hold fish and lie below L∞. Check L∞, or choose the "
                    "classes with `catch_curve.range_cm`.",
                    count=FEWEST_CLASSES,
                )
            )
        line = Line.through(self.age, self.log_rate, self.used)
        if line.slope[0] >= 0:
            raise CannotFit(say("The numbers do not fall with age, so they give no mortality. Check L∞."))
        return line

    @property
    def expected(self) -> Floats:
        return self.line.intercept[:, None] + self.line.slope[:, None] * self.age

    def z(self, errors: Floats) -> Floats:
        """`errors` are uniform draws, which become the slope's Student's t errors."""
        noise = self.line.se * stdtrit(self.line.freedom, errors)
        return np.maximum(-self.line.slope + noise, 0)

    def selection_ages(self) -> tuple[Floats, Floats]:
        """t50 and t75; NaN unless selection rises over at least two classes."""
        odds = np.expm1(self.expected - self.log_rate)
        ogive = Line.through(self.age, np.log(np.where(odds > 0, odds, np.nan)), self.used.cumsum() == 0)
        rise = np.where(ogive.slope < 0, -ogive.slope, np.nan)
        return ogive.intercept / rise, (ogive.intercept + np.log(3)) / rise


@np.errstate(invalid="ignore", divide="ignore")  # NaN marks a class with no age, and a draw with too few classes
def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    own, (lengths, issues) = settings.catch_curve, compositions.usable_lengths(data.lengths)
    vitals, more = steady_state.vitals(lengths, settings, own, rng)
    issues += [*more, *steady_state.pooling_note(lengths, own.years)]
    errors = np.append(0.5, rng.random(steady_state.DRAWS))

    def curve_to(year: int) -> Curve:
        counts = lengths.counts[steady_state.window(lengths, year, own.years)].sum(axis=0, keepdims=True)
        return Curve(Lengths(np.array([year]), lengths.edges_cm, counts), vitals, own.range_cm)

    last = curve_to(lengths.years[-1])
    estimates = _mortality(last.z(errors), vitals) | _regression(last.line) | _selection(last, settings.life.t0 or 0)
    history = {}
    for year in lengths.years.tolist():
        with suppress(CannotFit):
            history[year] = with_limits(curve_to(year).z(errors))
    if missing := [year for year in lengths.years.tolist() if year not in history]:
        issues.append(Issue("info", say("There is no catch curve for {years}.", years=spans(missing))))
    if "f" not in estimates:
        issues.append(Issue("info", say("M is not known, so Z is not split into F and M.")))
    issues.append(Issue("info", _classes_note(last)))

    z, m = estimates["z"].estimate, float(vitals.m[0, 0])
    below_m = say("Z is below M, so F is shown as zero. Check M, the growth curve and the classes.")
    plausible = compositions.plausible_check(lengths.years[-1:], [z < m], below_m)
    return Fit(
        estimates,
        np.array(list(history)),
        {"z": np.transpose(list(history.values()))},
        checks=(plausible, _class_choice(last)),
        issues=tuple(issues),
        tables={"catch_curves": _rows(last, settings.life.t0 or 0)},
    )


def _mortality(z: Floats, vitals: Vitals) -> dict[str, Interval]:
    m = vitals.m[:, 0]
    f = np.maximum(z - m, 0)
    split = {"m": m, "f": f, "f_m": f / m, "f_z": f / (f + m)} if np.isfinite(m[0]) else {}
    return {name: with_limits(values) for name, values in ({"z": z} | split).items()}


def _regression(line: Line) -> dict[str, Interval]:
    z, se = float(-line.slope[0]), float(line.se[0])
    reach = se * float(stdtrit(line.freedom[0], 0.975))
    return {"z_regression": Interval(z, z - reach, z + reach), "z_se": Interval(se)}


def _selection(curve: Curve, t0: float) -> dict[str, Interval]:
    t50, t75 = (float(ages[0]) for ages in curve.selection_ages())
    if not t50 > 0:
        return {}
    sl50, sl75 = curve.vitals.linf[0] * -np.expm1(-curve.vitals.k[0] * [t50, t75])
    values = {"sl50": sl50, "sl75": sl75, "t50": t50 + t0, "t75": t75 + t0}
    return {name: Interval(float(value)) for name, value in values.items()}


def _classes_note(curve: Curve) -> str:
    edges, (first, *_, last) = curve.pooled.edges_cm, np.flatnonzero(curve.used)
    return say(
        "The line is fitted to {count} classes, from {lower:.4g} to {upper:.4g} cm.",
        count=int(curve.used.sum()),
        lower=edges[first],
        upper=edges[last + 1],
    )


def _class_choice(curve: Curve) -> Check:
    """A curve that bends gives another Z for other classes: refit without the first third, and without the last."""
    place, count = curve.used.cumsum(), curve.used.sum()
    parts = curve.used & np.array([place > count // 3, place <= count - count // 3])
    shift = float(np.abs(Line.through(curve.age[:1], curve.log_rate[:1], parts).slope / curve.line.slope[0] - 1).max())
    message = say("Leaving out a third of the classes, at either end, moves Z by up to {shift:.0%}.", shift=shift)
    return Check(
        "class_choice", "pass" if shift < STABLE_SHIFT else "warn" if shift < UNSTABLE_SHIFT else "fail", shift, message
    )


def _rows(curve: Curve, t0: float) -> list[Row]:
    age, (t50, t75) = curve.age[0], (ages[0] for ages in curve.selection_ages())
    columns = {"length_cm": compositions.middles(curve.pooled), "age": age + t0, "observed": curve.log_rate[0]}
    columns |= {"expected": curve.expected[0], "used": curve.used}
    columns["selectivity"] = 1 / (1 + np.exp(np.minimum(np.log(3) * (t50 - age) / (t75 - t50), 500)))
    year = {"year": int(curve.pooled.years[0])}
    return [year | {name: values[i] for name, values in columns.items()} for i in np.flatnonzero(np.isfinite(age))]
