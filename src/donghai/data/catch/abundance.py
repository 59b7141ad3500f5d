"""The index that a table of catch gives: in a column or a row of its own, or as catch over effort."""

import math
from collections import defaultdict
from typing import NamedTuple

import pandas as pd

from donghai.core.errors import Log
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.data.catch.cells import Cell
from donghai.data.index_steps import flag_steps
from donghai.data.vocabulary import EFFORT, effort_column
from donghai.sheets import Table
from donghai.sheets.roles import BY_HEADER


class IndexValue(NamedTuple):
    beside: Cell  # which gives it its stock and year
    address: str
    value: float
    cv: float | None = None
    is_effort: bool = False


def index_beside(table: Table, position: int, cells: list[Cell]) -> list[IndexValue]:
    """The index or else the effort in the rows of a table's one column of catch."""
    sheet, is_effort = table.sheet, "index" not in table.frame
    if (at := effort_column(sheet) if is_effort else table.positions["index"]) is None or at == position:
        return []
    if is_effort:
        effort = table.figures(at, EFFORT)
        given = pd.DataFrame({"index": effort, "index_cv": math.nan}, table.frame.index)[effort > 0]
        sheet.take(at, "value", BY_HEADER, EFFORT.name)
    else:
        given = table.frame.reindex(columns=["index", "index_cv"]).dropna(subset="index")
    beside = {cell.cell: cell for cell in cells}
    return [
        IndexValue(cell, sheet.address(row, at), value, cv if cv > 0 else None, is_effort)
        for row, value, cv in given.itertuples()
        if (cell := beside.get(table.cell(row, position)))
    ]


def index_rows(values: list[IndexValue], log: Log) -> list[Row]:
    """Rows of `indices`. Catch over effort has the role `fallback`: it is fitted only where there is no other index."""
    given = [one for one in values if one.beside.stock and not one.is_effort]
    indexed = {"", *(one.beside.stock for one in given)}
    efforts = [one for one in values if one.is_effort and one.beside.used and one.beside.stock not in indexed]
    rows: dict[tuple[str, int], Row] = {}
    places = {}
    for cell, address, index, cv, is_effort in (*given, *_catch_rates(efforts, log)):
        if index == 0:
            message = say("An index of zero cannot be fitted, so that of {year} is left out.", year=cell.year)
            log.warn(message, stock=cell.stock, file=cell.file, location=address)
            continue
        row = {"stock": cell.stock, "series": "index", "year": cell.year, "index": index, "cv": cv}
        row |= {"role": "fallback" if is_effort else "base", "absolute": False}
        row["note"] = say("Catch over effort, not standardised.") if is_effort else ""
        places[cell.stock, "index", cell.year] = cell.file, address
        if rows.setdefault((cell.stock, cell.year), row)["index"] != index:
            cause = say("{stock} has two values of its index for {year}.", stock=cell.stock, year=cell.year)
            log.problem(cell.file, address, cause, say("Keep one, or put the series in a table of `indices`."))
    ordered = [rows[key] for key in sorted(rows)]
    flag_steps(ordered, places, log)
    return ordered


def _catch_rates(efforts: list[IndexValue], log: Log) -> list[IndexValue]:
    years: dict[tuple[str, int], list[IndexValue]] = defaultdict(list)
    for one in efforts:
        if one.beside.value is not None:
            years[one.beside.stock, one.beside.year].append(one)
    if pooled := next((rows for rows in years.values() if len(rows) > 1), None):
        message = say("The effort of a year's rows is added up for the index. Check that it is all in one unit.")
        log.warn(message, file=pooled[0].beside.file, location=pooled[0].address)
    return [
        rows[0]._replace(value=math.fsum(one.beside.value or 0 for one in rows) / math.fsum(one.value for one in rows))
        for rows in years.values()
    ]
