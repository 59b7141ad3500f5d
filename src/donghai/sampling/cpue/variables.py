"""The variables of a model as levels and columns, for the records and for the cells of a grid."""

import ast
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import Log
from donghai.core.text import say
from donghai.sampling.cpue.expressions import Evaluator, level_key
from donghai.sampling.formula import CURVES, YEAR, Variable

Mask = NDArray[np.bool_]
RARE = 5  # records of a level
POOLED = "(rare)"
# Two terms that come from the settings, not from the formula.
SPACE = Variable("position", "smooth", ast.Name("position"))
HABITAT = Variable("habitat", "habitat", ast.Name("habitat"))


@dataclass(frozen=True)
class Factor:
    codes: Ints
    levels: NDArray[np.str_]

    def codes_of(self, values: pd.Series) -> Ints:
        """For other values of the same variable: -1 for a level that no record has."""
        known = {level: code for code, level in enumerate(self.levels)}
        codes, found = pd.factorize(values)
        return np.array([*(known.get(level_key(level), known.get(POOLED, -1)) for level in found), -1])[codes]


@dataclass(frozen=True)
class Covariate:
    """The columns of a continuous variable, and their values at its mean."""

    basis: Floats
    at_mean: Floats
    values: Floats  # that the columns were made from
    ridge: Floats | float = 0.0  # each column's penalty on its squared coefficient; NaN where the data choose it


@dataclass(frozen=True)
class Grid:
    """The cells over which an index is summed, with the variables that differ between them."""

    position: Floats  # in the records' own unit
    area_km2: Floats
    records: Ints  # how many lie in or by each
    beyond: Mask  # far from every record, or outside their range of a variable
    factors: dict[Variable, Ints]
    covariates: dict[Variable, Covariate]


@dataclass(frozen=True)
class Records:
    rate: Floats
    years: Ints  # the levels of the year factor
    factors: dict[Variable, Factor]
    covariates: dict[Variable, Covariate]
    offset: Floats  # added to the linear predictor
    grid: Grid | None = None

    @property
    def year(self) -> Ints:
        return self.factors[YEAR].codes


def values_of(table: Evaluator, variable: Variable) -> pd.Series | Floats:
    """A series of levels for a factor; an array for a continuous variable."""
    if variable == YEAR:
        return pd.Series(np.floor(table.numbers(variable.value)))
    if variable.kind == "cut":
        edges = [-np.inf, *dict.fromkeys(variable.numbers), np.inf]
        return pd.Series(pd.cut(table.numbers(variable.value), edges, right=False))
    if variable.kind in ("factor", "random") or (variable.kind == "plain" and table.is_text(variable.value)):
        return table.levels(variable.value).replace("", None)
    return table.numbers(variable.value)


def factor_of(variable: Variable, values: pd.Series, pool_below: int, log: Log) -> Factor:
    codes, found = pd.factorize(values)
    levels, spellings = np.unique([level_key(level) for level in found], return_inverse=True)
    codes, sizes = spellings[codes], np.bincount(spellings[codes])
    if variable == YEAR or variable.kind == "random":
        return Factor(codes, levels)
    if (rare := sizes < pool_below).sum() > 1:
        log.note(say("{count} rare levels of {term} were pooled into one.", count=rare.sum(), term=variable.label))
        pooled = np.where(rare, (~rare).sum(), np.cumsum(~rare) - 1)
        return Factor(pooled[codes], np.append(levels[~rare], POOLED))
    if count := (sizes < RARE).sum():
        log.note(
            say(
                "Levels of {term} with fewer than {least} records: {count}. They widen the standard error; "
                "`pool_below` pools them.",
                term=variable.label,
                least=RARE,
                count=count,
            )
        )
    return Factor(codes, levels)


def covariate_of(variable: Variable, x: Floats, at: Floats | None = None) -> Covariate:
    """The columns for the records' values x, or those same columns `at` other values."""
    unit, values = np.abs(x).max() or 1, x if at is None else at
    mean = x.mean() if np.ptp(x) else x[0]  # rounding in the mean must not look like variation
    points = np.append(values, mean) / unit
    is_curve = variable.kind in CURVES and np.ptp(x)
    basis = _curve(variable.kind, int(variable.numbers[0]), x / unit, points) if is_curve else points[:, None]
    return Covariate(basis[:-1], basis[-1], values[:, None])


def _curve(kind: str, df: int, x: Floats, points: Floats) -> Floats:
    """A basis without a constant, with knots at quantiles of x as in R. A spline is level beyond them."""
    from scipy.interpolate import BSpline, CubicSpline

    if kind == "poly":
        return np.polynomial.legendre.legvander(2 * (points - x.min()) / np.ptp(x) - 1, df)[:, 1:]
    knots = np.unique(np.quantile(x, np.linspace(0, 1, df + {"bs": -1, "ns": 1, "cr": 0}[kind])))
    points = points.clip(x.min(), x.max())
    if kind == "bs":
        return BSpline(np.pad(knots, 3, mode="edge"), np.eye(len(knots) + 2), 3)(points)[:, 1:]
    return CubicSpline(knots, np.eye(len(knots)), bc_type="natural")(points)[:, 1:]
