"""The result tables: the one thing that stages share. Rows are plain dicts, so that fitting needs no pandas."""

import math
from collections.abc import Iterable
from typing import Any

from donghai.core.tables import (
    at_age,
    at_length,
    base_fits,
    catch_series,
    covariates,
    evaluated,
    examined,
    food_web,
    from_lengths,
    inputs,
    raised,
    run_differences,
    standardised,
    whole_sea,
)

Row = dict[str, Any]
Tables = dict[str, list[Row]]

SPECS = inputs.SPECS | catch_series.SPECS | raised.SPECS | standardised.SPECS | base_fits.SPECS | examined.SPECS
SPECS |= covariates.SPECS | evaluated.SPECS | food_web.SPECS
SPECS |= at_age.SPECS | at_length.SPECS | from_lengths.SPECS | whole_sea.SPECS
DIGITS = 10  # far beyond what any estimate means, and short of what differs between processors in plain arithmetic


def rows_of(**columns: Iterable[Any]) -> list[Row]:
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def combine(*parts: Tables) -> Tables:
    """Put the rows of like tables one after another."""
    whole: Tables = {}
    for part in parts:
        for name, rows in part.items():
            whole.setdefault(name, []).extend(rows)
    return whole


def labelled(tables: Tables, **labels: object) -> Tables:
    """The same rows, each with these columns added."""
    return {name: [labels | row for row in rows] for name, rows in tables.items()}


def conformed(tables: Tables) -> Tables:
    """Every row with all its table's columns, as plain values: "" for missing text, and None for anything else."""
    result: Tables = {}
    for name, rows in tables.items():
        types = (SPECS.get(name) or run_differences.SPECS[name]).types
        if unknown := {column for row in rows for column in row} - types.keys():
            raise KeyError(f"the table {name} has no column {min(unknown)}")
        result[name] = [{column: _plain(row.get(column), kind) for column, kind in types.items()} for row in rows]
    return result


def _plain(value: Any, kind: str) -> Any:
    if kind == "s":
        return "" if value is None else str(value)
    if value is None or not math.isfinite(value):
        return None
    return float(f"{value:.{DIGITS}g}") if kind == "f" else int(value) if kind == "i" else bool(value)
