"""One regression of CPUE on effort, and the curve of sustained catch that it gives."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit
from donghai.core.text import say

MIN_POINTS = 5
EQUILIBRIUM = ("schaefer", "fox")
GOMPERTZ = ("fox", "i_fox", "d_fox")
REFERENCE_POINTS = ("emsy", "msy", "e_opt", "y_opt", "tac")


@dataclass(frozen=True)
class Series:
    name: str
    years: Ints
    cpue: Floats
    catch: Floats

    @property
    def effort(self) -> Floats:
        return self.catch / self.cpue


@dataclass(frozen=True)
class Curve:
    a: float
    b: float
    gompertz: bool

    def catch(self, effort: Floats) -> Floats:
        return effort * (np.exp(self.a - self.b * effort) if self.gompertz else self.a - self.b * effort)

    def reference_points(self, last_effort: float, last_cpue: float) -> dict[str, float]:
        if self.gompertz:
            emsy, msy, effort_share, yield_share = 1 / self.b, np.exp(self.a - 1) / self.b, 0.78, 0.97
        else:
            emsy, msy, effort_share, yield_share = self.a / (2 * self.b), self.a**2 / (4 * self.b), 0.75, 0.94
        e_opt, y_opt = effort_share * emsy, yield_share * msy
        tac = y_opt if last_effort <= e_opt else min(y_opt, last_cpue * e_opt)
        return dict(zip(REFERENCE_POINTS, map(float, (emsy, msy, e_opt, y_opt, tac)), strict=True))


@dataclass(frozen=True)
class Regression:
    curve: Curve
    r2: float
    p: float
    right_signs: bool


def regress(model: str, series: Series) -> Regression:
    """Fit one model. Years are never paired across a gap."""
    paired = np.flatnonzero(np.diff(series.years) == 1)
    now = slice(None) if model in EQUILIBRIUM else paired
    u, e, u1, e1 = series.cpue[now], series.effort[now], series.cpue[paired + 1], series.effort[paired + 1]
    r = 1.0  # the equilibrium models have none
    match model:
        case "schaefer" | "fox":
            (a, b), r2, p = _least_squares(u if model == "schaefer" else np.log(u), -e)
        case "schnute":
            (r, crowding, q), r2, p = _least_squares(np.log(u1 / u), -(u + u1) / 2, -(e + e1) / 2)
            a, b = r / crowding, q / crowding
        case "walters_hilborn":
            (r, crowding, q), r2, p = _least_squares(u1 / u - 1, -u, -e)
            a, b = r / crowding, q / crowding
        case "i_fox":
            (constant, memory, slope), r2, p = _least_squares(np.log(u1), np.log(u), -(e + e1))
            r = 2 * (1 - memory) / (1 + memory)
            a, b = constant / (1 - memory), slope * (2 + r) / r
        case _:
            (constant, r, q), r2, p = _least_squares(u1 / u - 1, -np.log(u), -e)
            a, b = constant / r, q / r
    gompertz = model in GOMPERTZ
    return Regression(Curve(float(a), float(b), gompertz), r2, p, bool(r > 0 and b > 0 and (gompertz or a > 0)))


def _least_squares(y: Floats, *terms: Floats) -> tuple[Floats, float, float]:
    """The intercept and slopes, R², and the F test's p."""
    k, df = len(terms), len(y) - len(terms) - 1
    if len(y) < MIN_POINTS:
        raise CannotFit(say("It has fewer than {fewest} usable years.", fewest=MIN_POINTS))
    x = np.column_stack([np.ones(len(y)), *terms])
    scale = np.abs(x).max(axis=0).clip(1e-300)  # so that the rank does not depend on units
    coefficients, squares, rank, _ = np.linalg.lstsq(x / scale, y, rcond=1e-9)
    if rank <= k or np.ptp(y) <= 1e-12 * np.abs(y).max():
        raise CannotFit(say("CPUE and effort do not vary enough to fit it."))
    r2 = 1 - squares[0] / (len(y) * y.var())
    return coefficients / scale, float(r2), float(fdtrc(k, df, r2 / k / max((1 - r2) / df, 1e-300)))
