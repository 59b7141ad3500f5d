"""Read tables of abundance indices, long or wide."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

import numpy as np
import pandas as pd

from donghai.core.errors import InputError, Log, Problem
from donghai.core.files import Files
from donghai.core.settings.table_file import IndexFile
from donghai.core.tables import Row, Tables
from donghai.core.text import joined, say
from donghai.core.years import spans
from donghai.data.dividers import check_joined, could_be, dividers, species_column
from donghai.data.index_columns import (
    CATCH,
    CV,
    INDEX,
    SE_LOG,
    SERIES,
    index_column,
    is_no_index,
    series_column,
    value_columns,
)
from donghai.data.index_steps import flag_steps
from donghai.data.stock_names import Names
from donghai.data.vocabulary import EFFORT, effort_column
from donghai.sheets import STOCK, YEAR, Sheet, Table, parse_year, read_sheet, split_unit
from donghai.sheets.column import UNIT
from donghai.sheets.dates import is_season
from donghai.sheets.layout import runs_along
from donghai.sheets.roles import line, side_columns
from donghai.sheets.values import tell_of_seasons
from donghai.sheets.words import fold, plain

_STOCK, _YEAR = replace(STOCK, filled=True, carried=True), replace(YEAR, filled=True)
MOST_SERIES = 500  # among which errors are looked for
Key = tuple[str, str, int]  # stock, series and year


class _Value(NamedTuple):
    label: str
    series: str
    year: int
    value: float
    cv: float
    row: int
    position: int


def read_indices(specs: Sequence[IndexFile], names: Names, files: Files, log: Log, unnamed: str = "") -> Tables:
    """Rows of the `indices` table. A zero is left out with a warning, since indices are fitted as logarithms.

    `unnamed` is the stock of a table that names none, which is otherwise refused.
    """
    rows: dict[Key, Row] = {}
    places: dict[Key, tuple[str, str]] = {}
    for spec in specs:
        with log.gathering():
            _add_table(_table(spec, names, files, log), spec, names, unnamed, rows, places)
    ordered = [rows[key] for key in sorted(rows)]
    flag_steps(ordered, places, log)
    return {"indices": ordered}


def _add_table(
    table: Table, spec: IndexFile, names: Names, unnamed: str, rows: dict[Key, Row], places: dict[Key, tuple[str, str]]
) -> None:
    log, values, before = table.sheet.log, _values(table, spec, names, unnamed), len(rows)
    common = {"role": "scenario" if spec.scenario else "base", "absolute": spec.absolute, "note": ""}
    zeros: dict[tuple[str, str], list[_Value]] = {}
    for given in values:
        where = table.address(given.row, given.position)
        if (stock := names.match(given.label, log, table.file, where)) is None:
            continue
        if (key := (stock, given.series, given.year)) in places:
            cause = say(
                "The index {series} of {stock} has a second value for {year}; the first is in {place}.",
                series=given.series, stock=stock, year=given.year, place=joined(", ", places[key]),
            )  # fmt: skip
            log.problem(table.file, where, cause, say("Keep one, or name them in a `series` column."))
        elif given.value == 0:
            zeros.setdefault((stock, given.series), []).append(given)
        else:
            places[key] = table.file, where
            rows[key] = {"stock": stock, "series": given.series, "year": given.year}
            rows[key] |= {"index": given.value, "cv": given.cv} | common
    names.warn_if_unused((given.label for given in values), log, table.file)
    used, zero = len(rows) - before, sum(map(len, zeros.values()))
    changes = {say("Names that are not stocks"): used + zero - len(values), say("Zeros"): -zero}
    log.reconcile(table.file, say("values"), len(values), changes, used)
    for (stock, series), left in zeros.items():
        message = say(
            "The index {series} is zero in {years}. These years are left out, which may hide a decline.",
            series=series,
            years=spans([given.year for given in left]),
        )
        log.warn(message, stock=stock, file=table.file, location=table.address(left[0].row, left[0].position))


def _table(spec: IndexFile, names: Names, files: Files, log: Log) -> Table:
    sheet = read_sheet(spec, files, [_STOCK, SERIES, _YEAR, INDEX, CV, SE_LOG], log)
    along = runs_along(sheet.headers)
    by_year = along or (sheet.find(YEAR) is None and any(map(parse_year, sheet.headers)))
    positions = {"series": 0 if along and sheet.find(SERIES) is None else series_column(sheet)}
    if sheet.find(STOCK) is None and not spec.stock:
        positions["stock"] = species_column(sheet, names)
        if positions["stock"] == positions["series"]:
            positions["series"] = None
    if (at := positions["series"]) is not None:
        _leave_errors(sheet, at)
    found = {name: at for name, at in positions.items() if at is not None}
    series = [replace(SERIES, carried=True)] if "series" in found else []
    return Table(sheet, [_STOCK, *series, *([] if by_year else [replace(_YEAR, required=True)])], found)


def _leave_errors(sheet: Sheet, at: int) -> None:
    """Rows, as well as columns, may hold the errors of a series. SE alone may be a part of the sea."""
    labels = sheet.labels(at)[:MOST_SERIES]
    for place, side in side_columns(tuple(labels)).items():
        is_sure = side.of is not None or (fold(labels[place]) == side.word != "se" and len(labels) > 1)
        if side.role == "error" and is_sure and not sheet.settled(labels[place]):
            sheet.leave_rows(sheet.rows_with(at, [labels[place]]), at, side.reason(labels), "error")


def _values(table: Table, spec: IndexFile, names: Names, unnamed: str) -> list[_Value]:
    """A column of values is one year, or the index, or else it is named for a series or a stock."""
    frame, sheet = table.frame, table.sheet
    sole = spec.stock or names.sole
    stem = spec.sheet or PurePath(table.file).stem
    columns, parts = value_columns(table, names), []
    for position, errors in columns.items():
        header = split_unit(sheet.headers[position], "mass")[0]
        if sheet.headers.count(sheet.headers[position]) > 1 and "year" in frame:
            header = f"{sheet.layout.groups[position]} {header}".strip()
        in_rows = "stock" in frame or spec.stock
        heading = "year" not in frame or (position in (index_column(table), sheet.find(CATCH)) and len(columns) == 1)
        is_stock = not heading and not in_rows and (not sole or names.resolve(header))
        if not (in_rows or is_stock or sole or unnamed):
            cause = say("The table does not say which stock it is for.")
            raise InputError(Problem(table.file, "", cause, say("Add a `stock` column, or set `stock`.")))
        cells = pd.DataFrame(
            {
                "label": frame.get("stock", header if is_stock else sole or unnamed),
                "series": frame["series"].replace("", stem) if "series" in frame else stem,
                "year": frame.get("year", parse_year(header)),
                "value": _figures(table, position, spec),
                "cv": _cvs(table, errors),
            }
        ).dropna(subset=["year", "value"])
        if not heading and not is_stock:
            cells["series"] = cells["series"] + " " + header if "series" in frame else header
        parts.append(cells.assign(row=cells.index, position=position))
        if "year" not in frame and is_season(header):
            tell_of_seasons(sheet, header)
    cells = pd.concat(parts).astype({"year": int})
    if not spec.absolute:
        _refuse_other_units(table, cells)
    _check_unread(table, [*columns, *(at for at in columns.values() if at is not None)], cells)
    return list(map(_Value._make, cells.itertuples(index=False)))


def _check_unread(table: Table, read: list[int], cells: pd.DataFrame) -> None:
    """An unread column may name series. Those that share a year are told by their repeats; others by their level."""
    sheet = table.sheet
    for at, labels in dividers(table, read).items():
        header = sheet.headers[at]
        if sheet.settled(header) or is_no_index(header):
            continue
        own = cells.assign(part=labels).sort_values("year")
        keys = ["label", "series", "year"]
        if own.duplicated(keys).sum() > own.duplicated([*keys, "part"]).sum():
            raise could_be(sheet, at, SERIES)
        for _, one in own.groupby(["label", "series"]):
            check_joined(sheet, at, SERIES, one)
    for at, header in table.others.items():
        if sheet.role(at) == "unused" or (sheet.role(at) == "error" and at not in read):
            is_loss = sheet.role(at) == "unused" and sheet.has_figures(at) and not is_no_index(header)
            sheet.tell_unread(at, warn=is_loss)


def _figures(table: Table, position: int, spec: IndexFile) -> pd.Series:
    """Biomass is put in tonnes, and catch is divided by effort. A relative index keeps its own unit."""
    sheet = table.sheet
    is_catch = position == sheet.find(CATCH) and not sheet.settled(sheet.headers[position])
    if is_catch and "index" not in sheet.spec.columns and (at := effort_column(sheet)) is not None:
        sheet.tell_once(say("Catch over effort, not standardised."))
        return table.other(position, CATCH) / table.other(at, EFFORT).replace(0, np.nan)
    is_mass = spec.absolute or split_unit(sheet.headers[position], "mass")[1]
    return table.other(position, replace(INDEX, unit="mass") if is_mass else INDEX)


def _refuse_other_units(table: Table, cells: pd.DataFrame) -> None:
    """Only biomass is converted."""
    sheet = table.sheet
    if (at := sheet.find(UNIT)) is None or sheet.settled(sheet.headers[at]):
        return
    units = pd.Series([plain(sheet.text(row, at)) or None for row in cells.row], dtype=object)
    firsts = units.groupby([cells.label.to_numpy(), cells.series.to_numpy()]).transform("first")
    for place in np.flatnonzero(units.notna() & (units != firsts))[:1]:
        cause = say(
            "The unit of this series changes from “{first}” to “{second}”.", first=firsts[place], second=units[place]
        )
        mend = say(
            "Convert the values, or set {named} for this table.", named=line("columns", "series", sheet.headers[at])
        )
        table.refuse([cells.row.iloc[place]], at, cause, mend)


def _cvs(table: Table, position: int | None) -> pd.Series | float:
    if position is None:
        return math.nan
    if position == table.sheet.find(SE_LOG):
        return table.other(position, SE_LOG).map(lambda se: math.sqrt(math.expm1(se**2)))
    return table.other(position, CV)
