"""Rows that hold no catch: a TAC or a price among the species, or the other series of DLMtool's data file."""

import re
from string import digits

import numpy as np

from donghai.core.receipt import Entry
from donghai.core.text import say
from donghai.data.catch.abundance import IndexValue
from donghai.data.catch.cells import Cell
from donghai.data.catch.headers import CATCH
from donghai.data.stock_names import Names
from donghai.data.vocabulary import EFFORT, is_other_measure, is_other_quantity, is_other_unit
from donghai.sheets import Column, Sheet
from donghai.sheets.column import UNIT
from donghai.sheets.grid import letters
from donghai.sheets.layout import runs_along
from donghai.sheets.roles import BY_HEADER
from donghai.sheets.values import read_values
from donghai.sheets.words import listed

MOST_LABELS = 300  # a column with more is one of names or remarks
NO_CATCH = say("It holds something other than catch.")


def lists_facts(sheet: Sheet) -> bool:
    """Whether the years run along one row, and the catch along another, as in DLMtool's data file."""
    return runs_along(sheet.headers) and any(CATCH.rank(label) is not None for label in sheet.labels(0))


def fact(sheet: Sheet, name: str) -> str:
    """What such a file gives beside a name, above the years or below them."""
    rows = (sheet.grid.row(row) for row in range(min(len(sheet.grid.columns[0]), MOST_LABELS)))
    return next(
        (row[1] for row in rows if re.fullmatch(name, row[0], re.IGNORECASE) and row[1] not in ("NA", "Data")), ""
    )


def index_row(sheet: Sheet, cells: list[Cell], index: Column) -> list[IndexValue]:
    """The first row of such a file that is an abundance index, or that is effort."""
    labels = {row: sheet.text(row, 0) for row in (sheet.layout.body + 1).tolist()}
    row = next(
        (row for row, label in labels.items() if index.rank(label) is not None and not sheet.settled(label)), None
    )
    if row is None:
        return []
    sheet.log.account(Entry(sheet.file, sheet.address(row, 0), labels[row], "value", BY_HEADER, index.name))
    positions, found = {letters(at): at for at in range(len(sheet.headers))}, []
    for cell in cells:
        at = positions[cell.cell.rstrip(digits)]
        value = read_values(sheet, at, index, np.array([row]), np.array([False]))[0]
        if value > 0 or (value == 0 and index is not EFFORT):
            found.append(IndexValue(cell, sheet.address(row, at), float(value), is_effort=index is EFFORT))
    return found


def leave_other_rows(sheet: Sheet, names: Names) -> None:
    if lists_facts(sheet):
        if unit := fact(sheet, "units?"):
            sheet.title.append(f"unit: {unit}")
        labels = sheet.labels(0)
        best = min(
            (label for label in labels if CATCH.rank(label) is not None), key=lambda label: CATCH.rank(label) or 0
        )
        sheet.take(0, "key", BY_HEADER)
        _take_units(sheet, [best])
        others = [label for label in labels if label != best]
        sheet.leave_rows(sheet.rows_with(0, others), 0, NO_CATCH)
        return
    for at, header in enumerate(sheet.headers):
        if at in sheet.sides or not sheet.holds_words(at) or len(labels := sheet.labels(at)) > MOST_LABELS:
            continue
        if UNIT.rank(header) is not None:
            others = list(filter(is_other_unit, labels))
        elif any(CATCH.rank(label) is not None for label in labels):
            others = list(filter(is_other_quantity, labels))
            _take_units(sheet, [label for label in labels if CATCH.rank(label) is not None])
        else:
            others = list(filter(is_other_measure, labels))
        if others and len(others) < len(labels):
            _leave(sheet, at, [label for label in others if not (sheet.settled(label) or names.knows(label))])


def _take_units(sheet: Sheet, labels: list[str]) -> None:
    """The label of a row of catch may give its unit, as a title does."""
    sheet.title.extend(label for label in labels if CATCH.units(label) or CATCH.remark(label))


def _leave(sheet: Sheet, at: int, labels: list[str]) -> None:
    if labels:
        sheet.leave_rows(sheet.rows_with(at, labels), at, NO_CATCH)
        message = say("These rows hold no catch, and are not added: {labels}.", labels=listed(labels))
        sheet.log.note(message, file=sheet.file, location=sheet.header_address(at))
