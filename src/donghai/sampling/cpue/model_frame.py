"""From a table to the records that a model sees. Whatever is set aside is counted."""

import ast
from difflib import get_close_matches

import numpy as np
import pandas as pd

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, InputError, Log, Problem
from donghai.core.text import say
from donghai.sampling import formula
from donghai.sampling.cpue.expressions import Evaluator
from donghai.sampling.cpue.grid import place
from donghai.sampling.cpue.smooth import is_misplaced
from donghai.sampling.cpue.variables import HABITAT, SPACE, Covariate, Mask, Records, covariate_of, factor_of, values_of
from donghai.sampling.formula import YEAR, Term, Variable
from donghai.sampling.sample_settings import DEFAULT_FACTORS, CpueSettings

NOTABLE_SHARE = 0.05  # of records set aside, above which a note becomes a warning
STEADY = 0.05  # a coefficient of variation


def formulas(table: Evaluator, settings: CpueSettings) -> dict[str, tuple[Term, ...]]:
    """The candidate formulas, once every column that the settings name has been found."""
    if absent := [name for name in settings.columns if table.column(name) is None]:
        raise InputError(*(_no_column(name, table) for name in absent))
    found = ((name, table.column(name)) for name in DEFAULT_FACTORS)
    usable = [name for name, column in found if column is not None and column.nunique() > 1]
    texts = settings.terms or [" + ".join(f"C({name})" for name in ("year", *usable))]
    added = [(variable,) for variable, asked in ((SPACE, settings.space), (HABITAT, settings.habitat)) if asked]
    return {text: (*formula.parse_terms(text), *added) for text in texts}


def _no_column(name: str, table: Evaluator) -> Problem:
    headers = list(map(str, table.frame))
    return Problem(
        table.file,
        name,
        say("The formula names a column, {column}, that the records do not have.", column=name),
        say("Use one of these: {choices}.", choices=", ".join(get_close_matches(name, headers) or headers)),
    )


def prepare(
    table: Evaluator, variables: list[Variable], settings: CpueSettings, grid: pd.DataFrame | None, log: Log
) -> Records:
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
    is_ratio = isinstance(response, ast.BinOp) and isinstance(response.op, ast.Div)
    effort = table.numbers(response.right) if is_ratio else np.ones(len(kept))  # type: ignore[attr-defined]
    set_aside(~(effort > 0), say("Their effort is missing, zero or negative."))
    rate = table.numbers(response)
    set_aside(~(rate >= 0), say("Their catch is missing or negative."))
    values = {variable: values_of(table, variable) for variable in variables if variable not in (SPACE, HABITAT)}
    for variable, column in values.items():
        set_aside(np.asarray(pd.isna(column)), say("They have no usable value of {term}.", term=variable.label))
    if space := settings.space:
        position = table.matrix(space.position)
        set_aside(
            is_misplaced(position, space.unit), say("Their position is missing, impossible, or far from all others.")
        )
    if settings.habitat:
        by_class = table.matrix(settings.habitat)
        usable = (by_class.min(axis=1) >= 0) & (by_class.sum(axis=1) > 0)
        set_aside(~usable, say("Their effort by habitat is missing, negative, or zero in every class."))
    if not (rate[kept] > 0).any():
        raise CannotFit(say("No usable record has a positive catch."))

    factors, covariates = {}, {}
    for variable, column in values.items():
        if isinstance(column, pd.Series):
            factors[variable] = factor_of(variable, column[kept], settings.pool_below, log)
        else:
            covariates[variable] = covariate_of(variable, column[kept])
    if settings.habitat:
        covariates[HABITAT] = _habitat_shares(by_class[kept], effort[kept], settings.habitat, log)
    records = Records(rate[kept], factors[YEAR].levels.astype(np.int64), factors, covariates, np.zeros(kept.sum()))
    return place(records, position[kept], space, grid, log) if space else records


def _habitat_shares(by_class: Floats, effort: Floats, names: tuple[str, ...], log: Log) -> Covariate:
    if unfished := [name for name, column in zip(names, by_class.T, strict=True) if not column.any()]:
        raise CannotFit(say("No record has effort in the habitat {name}. Leave that class out.", name=unfished[0]))
    total = by_class.sum(axis=1)
    if np.ptp(effort) == 0 and total.std() > STEADY * total.mean():
        message = say(
            "The effort by habitat differs in total between records, but only its shares are used. If the response is "
            "not yet a rate, write it as `{response}`.",
            response=f"catch / ({' + '.join(names)})",
        )
        log.warn(message)
    shares = by_class / total[:, None]
    return Covariate(shares, shares.mean(axis=0), shares)
