"""From a table to the records that a model sees. Whatever is set aside is counted."""

import ast
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, InputError, Log, Problem
from donghai.core.text import say
from donghai.sampling import formula
from donghai.sampling.cpue.expressions import Evaluator, level_key
from donghai.sampling.formula import CURVES, YEAR, Term, Variable
from donghai.sampling.sample_settings import DEFAULT_FACTORS, CpueSettings

Mask = NDArray[np.bool_]
RARE = 5  # records of a level
NOTABLE_SHARE = 0.05  # of records set aside, above which a note becomes a warning


@dataclass(frozen=True)
class Factor:
    codes: Ints
    levels: NDArray[np.str_]


@dataclass(frozen=True)
class Covariate:
    """The columns of a continuous variable, and their values at its mean."""

    basis: Floats
    at_mean: Floats


@dataclass(frozen=True)
class Records:
    rate: Floats
    years: Ints  # the levels of the year factor
    factors: dict[Variable, Factor]
    covariates: dict[Variable, Covariate]

    @property
    def year(self) -> Ints:
        return self.factors[YEAR].codes


def formulas(table: Evaluator, settings: CpueSettings) -> dict[str, tuple[Term, ...]]:
    """The candidate formulas, once every column that the settings name has been found."""
    if absent := [name for name in settings.columns if table.column(name) is None]:
        raise InputError(*(_no_column(name, table) for name in absent))
    found = ((name, table.column(name)) for name in DEFAULT_FACTORS)
    usable = [name for name, column in found if column is not None and column.nunique() > 1]
    texts = settings.terms or [" + ".join(f"C({name})" for name in ("year", *usable))]
    return {text: formula.parse_terms(text) for text in texts}


def _no_column(name: str, table: Evaluator) -> Problem:
    headers = list(map(str, table.frame))
    return Problem(
        table.file,
        name,
        say("The formula names a column, {column}, that the records do not have.", column=name),
        say("Use one of these: {choices}.", choices=", ".join(get_close_matches(name, headers) or headers)),
    )


def prepare(table: Evaluator, variables: list[Variable], settings: CpueSettings, log: Log) -> Records:
    """Keep the records that have a catch rate and every variable of every candidate."""
    kept = np.ones(len(table.frame), bool)

    def set_aside(bad: Mask, reason: str) -> None:
        if count := int((bad & kept).sum()):
            tell = log.warn if count > NOTABLE_SHARE * kept.sum() else log.note
            tell(say("Records set aside: {count} of {total}. {reason}", count=count, total=kept.sum(), reason=reason))
            kept[bad] = False

    if settings.keep:
        kept &= table.holds(formula.parse_condition(settings.keep)).to_numpy(bool, na_value=False)
        log.note(say("{count} of {total} records meet the condition `keep`.", count=kept.sum(), total=len(kept)))
    response = formula.parse_value(settings.response)
    if isinstance(response, ast.BinOp) and isinstance(response.op, ast.Div):
        set_aside(~(table.numbers(response.right) > 0), say("Their effort is missing, zero or negative."))
    rate = table.numbers(response)
    set_aside(~(rate >= 0), say("Their catch is missing or negative."))
    values = {variable: _values(table, variable) for variable in variables}
    for variable, column in values.items():
        set_aside(np.asarray(pd.isna(column)), say("They have no usable value of {term}.", term=variable.label))
    if not (rate[kept] > 0).any():
        raise CannotFit(say("No usable record has a positive catch."))

    factors, covariates = {}, {}
    for variable, column in values.items():
        if isinstance(column, pd.Series):
            factors[variable] = _factor(variable, column[kept], settings.pool_below, log)
        else:
            covariates[variable] = _covariate(variable, column[kept])
    return Records(rate[kept], factors[YEAR].levels.astype(np.int64), factors, covariates)


def _values(table: Evaluator, variable: Variable) -> pd.Series | Floats:
    """A series of levels for a factor; an array for a continuous variable."""
    if variable == YEAR:
        return pd.Series(np.floor(table.numbers(variable.value)))
    if variable.kind == "cut":
        edges = [-np.inf, *dict.fromkeys(variable.numbers), np.inf]
        return pd.Series(pd.cut(table.numbers(variable.value), edges, right=False))
    if variable.kind in ("factor", "random") or (variable.kind == "plain" and table.is_text(variable.value)):
        return table.levels(variable.value).replace("", None)
    return table.numbers(variable.value)


def _factor(variable: Variable, values: pd.Series, pool_below: int, log: Log) -> Factor:
    codes, found = pd.factorize(values)
    spellings, levels = np.unique([level_key(level) for level in found], return_inverse=True)[::-1]
    codes, sizes = spellings[codes], np.bincount(spellings[codes])
    if variable == YEAR or variable.kind == "random":
        return Factor(codes, levels)
    if (rare := sizes < pool_below).sum() > 1:
        log.note(say("{count} rare levels of {term} were pooled into one.", count=rare.sum(), term=variable.label))
        pooled = np.where(rare, (~rare).sum(), np.cumsum(~rare) - 1)
        return Factor(pooled[codes], np.append(levels[~rare], "(rare)"))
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


def _covariate(variable: Variable, x: Floats) -> Covariate:
    x = np.append(x, x.mean()) / (np.abs(x).max() or 1)
    if np.ptp(x[:-1]) == 0:
        x[-1] = x[0]  # rounding in the mean must not look like variation
    basis = _curve(variable.kind, int(variable.numbers[0]), x) if variable.kind in CURVES and np.ptp(x) else x[:, None]
    return Covariate(basis[:-1], basis[-1])


def _curve(kind: str, df: int, x: Floats) -> Floats:
    """A basis without a constant, with knots at quantiles as in R. The last x is the mean, not a record."""
    from scipy.interpolate import BSpline, CubicSpline

    if kind == "poly":
        return np.polynomial.legendre.legvander(2 * (x - x.min()) / np.ptp(x) - 1, df)[:, 1:]
    knots = np.unique(np.quantile(x[:-1], np.linspace(0, 1, df + {"bs": -1, "ns": 1, "cr": 0}[kind])))
    if kind == "bs":
        return BSpline(np.pad(knots, 3, mode="edge"), np.eye(len(knots) + 2), 3)(x)[:, 1:]
    return CubicSpline(knots, np.eye(len(knots)), bc_type="natural")(x)[:, 1:]
